// Two conditional logit models: which file comes next, and which lines of it. docs/benchmarks.md says how they were fitted.

export const FILE_WEIGHTS = {
  coChange: 4.14,
  everCoChanged: 0.69,
  activity: 0.11,
  justChanged: 0.9,
  everChanged: 0.5,
  twin: 0.05,
  nameLikeness: 0.91,
  nearness: 0.58,
  sameLanguage: 3.46,
  refersToEdited: -0.05,
  referredTo: -0.05,
  sameFolder: 0.07,
  isTest: 1.21,
  testToTest: -1.39,
  sourceOfTest: 1.08,
  isOther: -0.11,
  isProse: -2.1,
  size: -0.21,
  fileWords: 2.34,
  fileName: 1.32,
  fileSymbols: -0.19,
  words: 2.55,
  symbol: 1,
  usesFunction: -0.12,
  usesType: 0.39,
  usesAdded: 0.83,
  usesRemoved: 2.57,
  definesChanged: 0.41,
  definesAround: 0.02,
  definesSame: -0.99,
  question: 1.06,
  questionWords: 3.51,
};

export const CHUNK_WEIGHTS = {
  words: 3.06,
  symbol: 0.8,
  usesFunction: 0.75,
  usesType: -0.09,
  usesAdded: 0.49,
  usesRemoved: 1.65,
  definesChanged: 0.91,
  definesAround: -0.24,
  definesSame: 1.05,
  question: 0.68,
  questionWords: 1.37,
  questionSymbol: 0.32,
  isLast: 0.46,
  isPreamble: 0.56,
  isLastTest: 1.8,
  isPreambleOfTest: 0.94,
  endsType: 0.08,
  nextToMatch: 0.48,
  length: 0.03,
  lines: 0.35,
  isFunction: 0.16,
};

export const PIECE_WEIGHTS = {
  terms: 1.96,
  questionTerms: 1.14,
  namesFunction: 0.29,
  namesRemoved: 0.78,
  namesAdded: -0.27,
  likeRemoved: 4.51,
  likeAdded: 0.18,
  likeAround: 1.61,
  imports: 0.11,
  importsToo: -0.13,
  comments: -1.15,
  endsChunk: 0.62,
  endsFile: 0.48,
  startsChunk: 0.7,
  endsTest: 1.48,
  holdsSignature: -0.24,
  blankLines: 0.34,
  size: 0.05,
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
