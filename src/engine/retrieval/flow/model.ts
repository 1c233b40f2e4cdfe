// Conditional logit models of which file, chunk and lines come next. docs/benchmarks.md says how they were fitted.

export const FILE_WEIGHTS = {
  coChange: 4.14,
  everCoChanged: 0.69,
  activity: 0.11,
  justChanged: 0.9,
  everChanged: 0.5,
  nameLikeness: 0.91,
  nearness: 0.58,
  sameLanguage: 3.46,
  isTest: 1.21,
  testToTest: -1.39,
  sourceOfTest: 1.08,
  isProse: -2.1,
  fileWords: 2.34,
  fileName: 1.32,
  words: 2.55,
  symbol: 1,
  usesType: 0.39,
  usesAdded: 0.83,
  usesRemoved: 2.57,
  definesChanged: 0.41,
  definesSame: -0.99,
  question: 1.06,
  questionWords: 3.51,
  // The fit gives these about nothing, since Git history and shared words say the same. They serve where those are silent.
  twin: 0.4,
  refersToEdited: 0.2,
  referredTo: 0.2,
  usesFunction: 0.2,
};

export const CHUNK_WEIGHTS = {
  words: 3.06,
  symbol: 0.8,
  usesFunction: 0.75,
  usesAdded: 0.49,
  usesRemoved: 1.65,
  definesChanged: 0.91,
  definesSame: 1.05,
  question: 0.68,
  questionWords: 1.37,
  questionSymbol: 0.32,
  isLast: 0.46,
  isPreamble: 0.56,
  isLastTest: 1.8,
  isPreambleOfTest: 0.94,
  nextToMatch: 0.48,
  lines: 0.35,
};

export const PIECE_WEIGHTS = {
  terms: 1.96,
  questionTerms: 1.14,
  namesFunction: 0.29,
  namesRemoved: 0.78,
  likeRemoved: 4.51,
  likeAround: 1.61,
  comments: -1.15,
  endsChunk: 0.62,
  endsFile: 0.48,
  startsChunk: 0.7,
  endsTest: 1.48,
  blankLines: 0.34,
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
