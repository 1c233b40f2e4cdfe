import type { FileRole } from '../index/roles';
import type { Signal } from './evidence';
import type { Query } from './query';

export interface Weights {
  signals: Record<Query['shape'], Record<Signal, number>>;
  /** What a file's score is multiplied by, unless the question asks for its kind. */
  roles: Record<FileRole, number>;
  /** What each further chunk of a file is multiplied by. */
  variety: number;
}

const QUESTION = {
  words: 1,
  symbol: 0.3,
  defines: 0.3,
  phrase: 1,
  frame: 1,
  meaning: 0.7,
  fileWords: 1,
  fileSymbols: 0.3,
  fileDefines: 0.2,
  fileName: 0.6,
  folder: 0.2,
  path: 1,
  fileMeaning: 0.5,
  wordSpread: 0.2,
  meaningSpread: 0.2,
  tested: 0.2,
  titleWords: 0.2,
  titleFile: 0.2,
  size: 0.1,
  activity: 0.1,
};

export const WEIGHTS: Weights = {
  signals: {
    question: QUESTION,
    symbol: { ...QUESTION, defines: 2 },
    report: { ...QUESTION },
  },
  roles: { source: 1, test: 0.55, example: 0.55, docs: 0.55, data: 0.55, generated: 0.5 },
  variety: 0.6,
};
