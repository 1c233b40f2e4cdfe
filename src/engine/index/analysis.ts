import { LIMITS } from '../limits';
import { textKey } from '../vectors/text-key';
import { isProse } from '../workspace/file-kinds';
import { describeChunk } from './describe';
import { languageOf } from './languages';
import { spansOf, withLeadIns } from './spans';
import { syntaxDefinitions } from './syntax-definitions';
import { allTermsOf, nameKey, stemOf, termHash, type Field } from './terms';
import { textDefinitions } from './text-definitions';
import type { Analysis, Definition } from './types';
import { cachedByWord } from './word-cache';
import { termsOfWord, wordsOf } from './words';

const GENERATED =
  /@generated|(code|automatically|auto)[ -]?generated|generated (by|from|code).{0,80}do not (edit|modify)/i;
const HIGHEST_COUNT = 255;

/** How much a definition counts as the place where its name is defined. */
const DEFINING_STRENGTH = { type: 4, module: 3, function: 3, value: 1, test: 0, section: 0 };

const bodyHashesOf = cachedByWord((word) => termsOfWord(word).map((term) => termHash('body', term)));

/** All that the index keeps about a file. `path` is from its root. */
export async function analyse(path: string, text: string, options: { parse: boolean }): Promise<Analysis> {
  const longest = isProse(path) ? Infinity : LIMITS.lineLength;
  const lines = text.split('\n').map((line) => (line.length > longest ? line.slice(0, longest) : line));
  const language = options.parse ? languageOf(path, text) : undefined;
  const found = (language && (await syntaxDefinitions(language, text, lines))) ?? textDefinitions(path, lines);
  const definitions = withLeadIns(found, lines);
  const file = { path, lines, definitions };
  const byLine = definitions.toSorted((a, b) => b.line - a.line);
  const terms: number[] = [];

  const chunks = spansOf(definitions, lines).map((span, index) => {
    const counts = new Map<number, number>();
    const count = (hash: number, times = 1) => counts.set(hash, (counts.get(hash) ?? 0) + times);
    const countIn = (field: Field, name: string) => allTermsOf(name).forEach((term) => count(termHash(field, term)));
    const words = wordsOf(lines.slice(span.startLine - 1, span.endLine).join('\n'));
    for (const word of words) for (const hash of bodyHashesOf(word)) count(hash);

    const own = definitions[span.definition];
    if (own) countIn('symbol', own.name);
    for (let next = byLine.at(-1); next && next.line <= span.endLine; next = byLine.at(-1)) {
      byLine.pop();
      if (next !== own && next.kind !== 'value') countIn('symbol', next.name);
      const hash = termHash('defines', nameKey(next.name));
      const strength = Math.max(strengthOf(next, lines), counts.get(hash) ?? 0);
      if (strength > 0) counts.set(hash, strength);
    }
    if (index === 0) {
      countIn('file', stemOf(path));
      countIn('folder', path.slice(0, path.lastIndexOf('/') + 1));
    }
    for (const [hash, times] of counts) terms.push(hash, index * 256 + Math.min(times, HIGHEST_COUNT));
    return { ...span, length: words.length, key: textKey(describeChunk(file, span)) };
  });

  const generated = !isProse(path) && GENERATED.test(lines.slice(0, 12).join(' ').slice(0, 1500));
  return { definitions, chunks, generated, terms: Uint32Array.from(terms) };
}

function strengthOf(definition: Definition, lines: string[]): number {
  const onlyExtends = /^\s*(unsafe )?(impl|extension)\b/.test(lines[definition.line - 1] ?? '');
  return onlyExtends ? 2 : DEFINING_STRENGTH[definition.kind];
}
