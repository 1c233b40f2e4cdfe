import type { CodeIndex, Numbering } from '../index/code-index';

export const CHUNK_SIGNALS = ['words', 'symbol', 'defines', 'phrase', 'frame', 'meaning'] as const;
export const FILE_SIGNALS = [
  'fileWords',
  'fileSymbols',
  'fileDefines',
  'fileName',
  'folder',
  'path',
  'wordSpread',
  'meaningSpread',
  'tested',
  'size',
  'activity',
  'fileTitle',
] as const;
export type Signal = (typeof CHUNK_SIGNALS)[number] | (typeof FILE_SIGNALS)[number];

/** What each search found: for each signal, a strength from 0 to 1 by chunk number or by file number. */
export class Evidence {
  readonly view: Numbering;
  readonly strengths = new Map<Signal, Float32Array>();
  /** How telling each of the question's terms is. */
  readonly termValues = new Map<string, number>();
  /** The name that a chunk defines, or the line that a frame or phrase points to, by chunk number. */
  readonly definedNames = new Map<number, string>();
  readonly exactLines = new Map<number, number>();

  constructor(readonly index: CodeIndex) {
    this.view = index.view();
  }

  of(signal: Signal): Float32Array {
    let strengths = this.strengths.get(signal);
    if (!strengths) {
      strengths = new Float32Array(isFileSignal(signal) ? this.view.files.length : this.view.chunkSlots);
      this.strengths.set(signal, strengths);
    }
    return strengths;
  }
}

export const isFileSignal = (signal: Signal): boolean => FILE_SIGNALS.some((other) => other === signal);

export function addAt(values: Float32Array, at: number, amount: number): void {
  values[at] = (values[at] ?? 0) + amount;
}

export function raiseAt(values: Float32Array, at: number, value: number): void {
  if (value > (values[at] ?? 0)) values[at] = value;
}

/** Scales values so that the largest, or `atLeast` if that is larger, becomes 1. */
export function normalize(values: Float32Array, atLeast = 0): void {
  let largest = atLeast;
  for (let i = 0; i < values.length; i++) {
    const value = values[i] ?? 0;
    if (value > largest) largest = value;
  }
  for (let i = 0; i < values.length; i++) {
    const value = values[i] ?? 0;
    if (value > 0) values[i] = value / largest;
  }
}

/** Inverse document frequency, as in BM25. */
export const rarity = (holders: number, total: number): number =>
  Math.log(1 + (total - holders + 0.5) / (holders + 0.5));
