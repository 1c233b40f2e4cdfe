import type { Texts } from '../index/texts';
import type { Excerpt } from '../prompt/offers';
import type { Retrieval, Retriever } from '../retrieval/retriever';
import { piecesOf, withSignatures } from './excerpts';
import type { Source } from './source';

/** About as many chunks are considered as could fill the budget twice over. */
const TOKENS_PER_CHUNK = 160;
/** Relevance falls off slowly down a ranking; the chance of being needed falls off much faster. */
const STEEPNESS = 4;
const LEAST_RELEVANCE = 0.25;

export function retrievedCodeSource(retriever: Retriever, texts: Texts): Source {
  return {
    name: 'retrieval',
    async gather({ query, budget, mentions, signal }) {
      const breadth = mentions.some(({ kind }) => kind === 'codebase') ? 3 : 1;
      const neighbours = await retriever.neighboursOf(query, signal);
      const retrieval = retriever.retrieve(query, neighbours, Math.ceil(breadth * (10 + budget / TOKENS_PER_CHUNK)));
      return { offers: excerptsOf(retrieval, texts, breadth) };
    },
  };
}

/** Each chunk in pieces, worth most where the question's words are. */
function excerptsOf({ chunks, matcher }: Retrieval, texts: Texts, breadth: number): Excerpt[] {
  return chunks.flatMap(({ file: indexed, chunk, relevance, score, reason, exactLine = 0 }) => {
    const file = relevance >= LEAST_RELEVANCE / breadth ? texts.ofIndexed(indexed) : undefined;
    if (!file) return [];
    const worth = breadth * Math.sqrt(relevance * score) ** STEEPNESS;
    const head = file.definitions[chunk.definition]?.line ?? 0;
    const pieces = piecesOf(file, chunk).map((range) => ({ range, match: matcher.score(file.lines, range) }));
    const best = Math.max(...pieces.map(({ match }) => match));
    return pieces.map(({ range, match }): Excerpt => {
      const holds = (line: number) => range.startLine <= line && line <= range.endLine;
      const share = holds(exactLine) || best === 0 ? 1 : Math.max(match / best, holds(head) ? 0.7 : 0);
      return {
        source: 'retrieval',
        tier: 'rest',
        file,
        ranges: withSignatures(file, range),
        value: worth * (0.3 + 0.7 * share),
        reason,
      };
    });
  });
}
