import { stemmer } from 'stemmer';

export const UNSPACED = String.raw`\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{scx=Hangul}\p{scx=Thai}`;
const WORD = /[\p{L}\p{N}\p{M}_]+/gu;
const ASCII_WORD = /\w+/g;
const NOT_ASCII = /[\x80-\uffff]/;
const UNSPACED_RUN = new RegExp(`([${UNSPACED}]+)`, 'u');
const PART = /\p{Lu}{2,}s(?!\p{Ll})|\p{Lu}+(?!\p{Ll})|\p{Lu}?[^\p{Lu}\p{N}_]+|\p{N}+/gu;
/** The same for ASCII, and several times quicker. */
const ASCII_PART = /[A-Z]{2,}s(?![a-z])|[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+/g;
const LONGEST_WORD = 80;

const FILLERS = new Set(
  `a about all also am an and any are as at be been being but by can could did do does doing for from had has have how i if
  in into is it its just like me my of on or our please should so some such than that the their them then there these they
  this those to us was we were what when where which while who why will with would you your`.split(/\s+/),
);
const KEYWORDS = new Set(
  `abstract async auto await bool break case catch char class const constexpr continue def default define elif else end
  endif enum err export extends false final fn func function impl import include inline int interface let mut namespace new
  nil none null override package private protected pub public readonly return self static std str string struct super
  template throw true try type typename undefined use using val var void crate`.split(/\s+/),
);

export const isKeyword = (word: string): boolean => KEYWORDS.has(word);
export const isFiller = (word: string): boolean => FILLERS.has(word.toLowerCase());

/** Identifiers and words as written. */
export const wordsOf = (text: string): string[] => text.match(NOT_ASCII.test(text) ? WORD : ASCII_WORD) ?? [];

/** `parseHTTPHeader` gives `parse`, `http`, `header`. Scripts without spaces give overlapping pairs. */
export function partsOf(word: string): string[] {
  if (/^\w*$/.test(word)) return (word.match(ASCII_PART) ?? []).map((part) => part.toLowerCase());
  return word
    .normalize('NFKC')
    .split(UNSPACED_RUN)
    .flatMap((run, i) => (i % 2 === 1 ? pairsOf(run) : (withoutAccents(run).match(PART) ?? [])))
    .map((part) => part.toLowerCase());
}

/** A word's index terms: the stem of each part and, when there are several, of the whole. */
export function termsOfWord(word: string): string[] {
  if (word.length > LONGEST_WORD && !UNSPACED_RUN.test(word)) return [];
  const parts = partsOf(word);
  const isCompound = parts.length > 1 && !UNSPACED_RUN.test(word);
  return (isCompound ? [parts.join(''), ...parts.filter((part) => part.length > 1)] : parts).map(stemmer);
}

/** The terms of a question or a note, without its filler words. */
export function termsOf(text: string): string[] {
  return wordsOf(text)
    .filter((word) => !isFiller(word))
    .flatMap(termsOfWord);
}

function withoutAccents(text: string): string {
  return text.normalize('NFD').replace(/[\u0300-\u036f]/g, '');
}

function pairsOf(run: string): string[] {
  const characters = Array.from(run);
  return characters.length < 2 ? characters : characters.slice(1).map((next, i) => `${characters[i] ?? ''}${next}`);
}
