// Two conditional logit models: which file comes next, and which lines of it. docs/benchmarks.md says how they were fitted.

export const FILE_WEIGHTS = {
  coChange: 2,
  everCoChanged: 0.5,
  activity: 0.5,
  justChanged: 0,
  everChanged: 0,
  twin: 2,
  nameLikeness: 1,
  nearness: 1,
  sameLanguage: 1,
  refersToEdited: 0.5,
  referredTo: 0.5,
  sameFolder: 0,
  isTest: 0,
  testToTest: 0,
  sourceOfTest: 0,
  isOther: -1,
  isProse: -2,
  size: 0.1,
  fileWords: 1,
  fileName: 0.5,
  fileSymbols: 0.5,
  words: 1,
  symbol: 0.5,
  usesFunction: 1,
  usesType: 0.5,
  usesAdded: 0.5,
  usesRemoved: 1,
  definesChanged: 1,
  definesAround: 0.2,
  definesSame: 1,
  question: 2,
  questionWords: 0,
};

export const CHUNK_WEIGHTS = {
  words: 2,
  symbol: 1,
  usesFunction: 1,
  usesType: 0.3,
  usesAdded: 0.5,
  usesRemoved: 1,
  definesChanged: 1,
  definesAround: 0.2,
  definesSame: 1,
  question: 1,
  questionWords: 1,
  questionSymbol: 0.5,
  isLast: 0.5,
  isPreamble: 0.5,
  isLastTest: 0,
  isPreambleOfTest: 0,
  endsType: 0,
  nextToMatch: 0,
  length: 0,
  lines: 0,
  isFunction: 0,
};

export const PIECE_WEIGHTS = {
  terms: 1,
  questionTerms: 1,
  namesFunction: 1,
  namesRemoved: 1,
  namesAdded: 0.5,
  likeRemoved: 1,
  likeAdded: 0.5,
  likeAround: 0.5,
  imports: 0.3,
  importsToo: 0.5,
  comments: -0.5,
  endsChunk: 0.3,
  endsFile: 0.5,
  startsChunk: 0,
  endsTest: 0,
  holdsSignature: 0,
  blankLines: 0,
  size: 0.5,
};

export type Features<W> = Record<keyof W, number>;

export function logit<W extends Record<string, number>>(weights: W, features: Features<W>): number {
  let sum = 0;
  for (const name in weights) sum += (weights[name] ?? 0) * features[name];
  return sum;
}

/** Chances that sum to 1. */
export function softmax(logits: number[]): number[] {
  const top = logits.reduce((most, value) => Math.max(most, value), -Infinity);
  const odds = logits.map((value) => Math.exp(value - top));
  const total = odds.reduce((sum, value) => sum + value, 0);
  return odds.map((value) => value / total);
}
