import type { LineRange } from '../../../protocol/context';
import type { IndexedFile } from '../../index/code-index';
import type { Chunk } from '../../index/types';
import { wordsOf } from '../../index/words';
import { LineMatcher } from '../line-matcher';
import type { Clues, Names } from './clues';
import type { Asked } from './file-features';
import type { CHUNK_WEIGHTS, Features, PIECE_WEIGHTS } from './model';
import type { Spot } from './spots';
import { saturated, type Traces } from './traces';

export type ChunkFeatures = Features<typeof CHUNK_WEIGHTS>;
export type PieceFeatures = Features<typeof PIECE_WEIGHTS>;

const COMMENT = /^\s*(\/\/|\/\*|\*|# )/;
const LONGEST_LINE = 300;

/** Features of each of a file's chunks. Word scores count against the file's best, since the file is already chosen. */
export function describeChunks(file: IndexedFile, { evidence, of }: Traces, asked: Asked | undefined): ChunkFeatures[] {
  const withinFile = (values: Float32Array | undefined) => {
    const own = values?.subarray(file.firstChunk, file.firstChunk + file.chunks.length);
    const best = own?.reduce((most, value) => Math.max(most, value), 0.15) ?? 1;
    return (i: number) => (own?.[i] ?? 0) / best;
  };
  const [words, symbol] = [withinFile(evidence.of('words')), withinFile(evidence.of('symbol'))];
  const [questionWords, questionSymbol] = [
    withinFile(asked?.evidence.of('words')),
    withinFile(asked?.evidence.of('symbol')),
  ];
  const isTest = Number(file.role === 'test');
  return file.chunks.map((chunk, i) => {
    const number = file.firstChunk + i;
    const definition = file.definitions[chunk.definition];
    const isLast = Number(i === file.chunks.length - 1);
    const isPreamble = Number(i < 2 && (definition?.kind ?? 'module') === 'module');
    return {
      words: words(i) ** 2,
      symbol: symbol(i),
      usesFunction: saturated(of.usesFunction.chunks[number]),
      usesAdded: saturated(of.usesAdded.chunks[number]),
      usesRemoved: saturated(of.usesRemoved.chunks[number]),
      definesChanged: saturated(of.definesChanged.chunks[number]),
      definesSame: saturated(of.definesSame.chunks[number]),
      question: asked?.relevance.get(number) ?? 0,
      questionWords: questionWords(i) ** 2,
      questionSymbol: questionSymbol(i),
      isLast,
      isPreamble,
      isLastTest: isLast * isTest,
      isPreambleOfTest: isPreamble * isTest,
      nextToMatch: Math.max(words(i - 1), words(i + 1)) ** 2,
      lines: Math.log(chunk.endLine - chunk.startLine + 1),
    };
  });
}

/** Finds how like a line is to the most similar of some lines, by the words that they share. */
class Likeness {
  private readonly linesWith = new Map<string, number[]>();
  private readonly sizes: number[] = [];

  constructor(lines: string[]) {
    for (const words of lines.slice(0, 200).map((line) => new Set(wordsOf(line.slice(0, LONGEST_LINE))))) {
      const at = this.sizes.push(words.size) - 1;
      for (const word of words) this.linesWith.set(word, [...(this.linesWith.get(word) ?? []), at]);
    }
  }

  of(words: Set<string>): number {
    if (this.sizes.length === 0) return 0;
    const shared = new Map<number, number>();
    let best = 0;
    for (const word of words) {
      for (const at of this.linesWith.get(word) ?? []) {
        const count = (shared.get(at) ?? 0) + 1;
        shared.set(at, count);
        // The extra 1 keeps a one-word line such as `return` from being a perfect match.
        best = Math.max(best, count / (words.size + (this.sizes[at] ?? 0) - count + 1));
      }
    }
    return best ** 2;
  }
}

export type PieceDescriber = (file: IndexedFile, lines: string[], piece: LineRange, chunk: Chunk) => PieceFeatures;

/** Describes how a few lines stand to the spots. */
export function pieceDescriber(spots: Spot[], clues: Clues, traces: Traces, asked: Asked | undefined): PieceDescriber {
  const shareOf = (values: Map<string, number> = new Map()) => {
    const matcher = new LineMatcher(values);
    const total = [...values.values()]
      .sort((a, b) => b - a)
      .slice(0, 12)
      .reduce((sum, value) => sum + value, 1e-6);
    return (words: Set<string>) => Math.sqrt(matcher.scoreWords(words) / total);
  };
  const [terms, questionTerms] = [shareOf(traces.evidence.termValues), shareOf(asked?.evidence.termValues)];
  const likeness = (side: 'removed' | 'around') => new Likeness(spots.flatMap((spot) => spot[side]));
  const [removed, around] = [likeness('removed'), likeness('around')];

  return (file, lines, piece, chunk) => {
    const endsChunk = Number(piece.endLine >= chunk.endLine);
    const own = lines.slice(piece.startLine - 1, piece.endLine).map((line) => line.slice(0, LONGEST_LINE));
    const wordsByLine = own.map((line) => new Set(wordsOf(line)));
    const words = new Set<string>();
    for (const line of wordsByLine) for (const word of line) words.add(word);
    const named = (names: Names) => {
      let sum = 0;
      for (const [name, weight] of names) if (words.has(name)) sum += weight * (traces.tellingness.get(name) ?? 0);
      return saturated(sum);
    };
    const like = (other: Likeness) => Math.max(...wordsByLine.map((line) => other.of(line)));
    return {
      terms: terms(words),
      questionTerms: questionTerms(words),
      namesFunction: named(clues.functions),
      namesRemoved: named(clues.removed),
      likeRemoved: like(removed),
      likeAround: like(around),
      comments: own.filter((line) => COMMENT.test(line)).length / own.length,
      endsChunk,
      endsTest: endsChunk * Number(file.role === 'test'),
      blankLines: own.filter((line) => !line.trim()).length / own.length,
      endsFile: Number(piece.endLine >= lines.length - 3),
      startsChunk: Number(piece.startLine === chunk.startLine),
    };
  };
}
