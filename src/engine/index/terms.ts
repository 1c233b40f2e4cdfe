import { nameOf } from '../workspace/file-kinds';
import { cachedByWord } from './word-cache';
import { partsOf, termsOfWord, wordsOf } from './words';

/**
 * Where a term occurs: anywhere in a chunk, in a name that it defines, in its file's name or folders (noted on the file's
 * first chunk). `defines` holds whole names rather than stems.
 */
export type Field = 'body' | 'symbol' | 'defines' | 'file' | 'folder';

const SEEDS: Record<Field, number> = { body: 0x811c9dc5, symbol: 1, defines: 2, file: 3, folder: 4 };

/** Terms are stored as 32-bit FNV-1a hashes, so the index needs no dictionary and holds no text. */
export function termHash(field: Field, term: string): number {
  let hash = Math.imul(SEEDS[field], 0x9e3779b1);
  for (let i = 0; i < term.length; i++) hash = Math.imul(hash ^ term.charCodeAt(i), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
  return (hash ^ (hash >>> 13)) >>> 0;
}

/** One spelling for `getUser`, `get_user` and `GetUser`. */
export const nameKey = (name: string): string => wordsOf(name).flatMap(partsOf).join('');

export const allTermsOf = (text: string): string[] => wordsOf(text).flatMap(termsOfWord);

/** A file's name without its extension; for `index.ts`, `mod.rs` and the like, its folder's name. */
export function stemOf(path: string): string {
  const stem = nameOf(path).replace(/(?<=.)\.[^.]*$/, '');
  return /^(index|mod|__init__)$/.test(stem) ? (path.split('/').at(-2) ?? stem) : stem;
}

/** The parts of a file's name, singular and without `test` or `spec`, which a test shares with what it tests. */
export const subjectPartsOf = cachedByWord((path) =>
  wordsOf(stemOf(path))
    .flatMap(partsOf)
    .filter((part) => !/^(tests?|spec|unittest)$/.test(part))
    .map((part) => part.replace(/s$/, '')),
);

export const subjectOf = cachedByWord((path) => subjectPartsOf(path).join(''));
