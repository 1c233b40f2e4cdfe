import type { FileRole } from '../index/roles';
import type { Signal } from './evidence';
import type { Query } from './query';

export interface Weights {
  signals: Record<Signal, Record<Query['shape'], number>>;
  /** What a file's score is multiplied by, unless the question asks for its kind. */
  roles: Record<FileRole, number>;
  /** What each further chunk of a file is multiplied by. */
  variety: number;
}

// Fitted as docs/benchmarks.md says.
const SIGNALS: Weights['signals'] = {
  words: { question: 1.0, symbol: 1.56, report: 1.98 },
  symbol: { question: 0.81, symbol: 1.06, report: 0.8 },
  defines: { question: 0.3, symbol: 2.27, report: 1.35 },
  phrase: { question: 4.6, symbol: 4.6, report: 5.47 },
  frame: { question: 2.83, symbol: 2.83, report: 2.72 },
  meaning: { question: 1.66, symbol: 0.24, report: 1.0 },
  fileWords: { question: 1.75, symbol: 2.14, report: 1.95 },
  fileSymbols: { question: 0.69, symbol: 1.35, report: 1.05 },
  fileDefines: { question: 0.02, symbol: 1.59, report: 0.26 },
  fileName: { question: 2.09, symbol: 2.19, report: 0.0 },
  folder: { question: 1.97, symbol: 0.32, report: 1.28 },
  path: { question: 3.0, symbol: 3.0, report: 0.73 },
  wordSpread: { question: 1.94, symbol: 1.12, report: 0.0 },
  meaningSpread: { question: 0.95, symbol: 0.95, report: 1.0 },
  tested: { question: 2.15, symbol: 2.52, report: 0.75 },
  size: { question: 1.09, symbol: 1.12, report: 0.05 },
  activity: { question: 1.36, symbol: 1.98, report: 0.79 },
  fileTitle: { question: 0.0, symbol: 0.0, report: 2.19 },
};

export const WEIGHTS: Weights = {
  signals: SIGNALS,
  roles: { source: 1, test: 0.5, example: 0.5, docs: 0.5, data: 0.5, generated: 0.45 },
  variety: 0.6,
};
