import { isProse } from '../workspace/file-kinds';
import { stemOf } from './terms';
import { qualifiedName, type Definition, type Span } from './types';
import { cachedByWord } from './word-cache';
import { isFiller, isKeyword, partsOf, wordsOf } from './words';

// What is embedded for a chunk is a short description in plain words, which suits a text model better than code does
// and takes a fraction of the time.

const COMMENT = /^\s*(?:\/\/+!?|\/\*+!?|\*(?=\s|$)|#+(?=\s|$)|--\s|r?"""|''')(.*)/;
const LEGAL = /copyright|licen[sc]e|spdx|warranty|frozen_string_literal|coding[:=]/i;
const WORD_LIMITS = { comment: 28, chunk: 36, prose: 50 };

export interface Described {
  path: string;
  lines: string[];
  definitions: Definition[];
}

const spokenParts = cachedByWord((word) => (/^\w+$/.test(word) ? partsOf(word) : [word]));
const spoken = (text: string): string => wordsOf(text).flatMap(spokenParts).join(' ');
const keywordsIn = cachedByWord((word) =>
  spokenParts(word).filter(
    (part) => part.length > 2 && part.length <= 24 && !isKeyword(part) && !isFiller(part) && !/^\d/.test(part),
  ),
);

export function describeChunk({ path, lines, definitions }: Described, span: Span): string {
  const own = lines.slice(span.startLine - 1, span.endLine).map((line) => line.slice(0, 400));
  const title = [...new Set([spoken(stemOf(path)), spoken(qualifiedName(definitions, span.definition) ?? '')])];
  const head = title.filter(Boolean).join(': ');
  if (isProse(path)) return `${head}. ${firstWords(own.join(' '), WORD_LIMITS.prose)}`;
  const comment = firstWords(commentsIn(own), WORD_LIMITS.comment);
  return withKeywords(`${head}. ${comment}`, own, WORD_LIMITS.chunk);
}

/** The comments and docstrings among some lines, without licence blocks and tag lines. */
function commentsIn(lines: string[]): string {
  const blocks: string[][] = [[]];
  let inDocstring = false;
  for (const line of lines) {
    const text = COMMENT.exec(line)?.[1] ?? (inDocstring ? line : undefined);
    if (line.match(/"""|'''/g)?.length === 1) inDocstring = !inDocstring;
    if (text === undefined) blocks.push([]);
    else if (!/^\s*(@|:\w|<(param|typeparam|exception))/.test(text)) blocks.at(-1)?.push(text);
  }
  const texts = blocks.map((block) => block.join(' ').slice(0, 2000));
  return texts.filter((text) => !LEGAL.test(text)).join(' ');
}

function firstWords(text: string, limit: number): string {
  const plain = text.slice(0, 3000).replace(/<\/?[a-z][^>]{0,80}>|https?:\S+|\{@\w+/g, ' ');
  const words = plain.match(/[\p{L}\p{N}\p{M}_]{1,40}(?:[.,](?=\s))?/gu) ?? [];
  return words
    .slice(0, limit)
    .map((word) => word.replace(/^\w+/, (name) => spokenParts(name).join(' ')))
    .join(' ');
}

/** Fills a description up to `limit` words with words from `sources` that it lacks. */
function withKeywords(start: string, sources: string[], limit: number): string {
  const opening = wordsOf(start);
  const seen = new Set(opening);
  let room = limit - opening.length;
  const added: string[] = [];
  for (let i = 0; i < sources.length && room > 0; i++) {
    for (const word of wordsOf(sources[i] ?? '')) {
      for (const part of keywordsIn(word)) {
        if (!seen.has(part) && room-- > 0) added.push(part);
        seen.add(part);
      }
    }
  }
  return `${start.trim()} ${added.join(' ')}`.trim();
}
