import type { Pace } from '../messages';

/** A few texts that are best embedded together. */
export interface Batch {
  /** Positions in the list that was given to `batches`. */
  indexes: number[];
  /** Gives unit vectors. */
  run(): Promise<Float32Array[]>;
}

export interface Embedder {
  dimensions: number;
  /** For a user who is waiting. */
  embedNow(texts: readonly string[]): Promise<Float32Array[]>;
  /** For the backlog. `brief` is asked before each batch, and keeps it short enough for a question to wait for. */
  batches(texts: readonly string[], brief: () => boolean): AsyncIterable<Batch> | Iterable<Batch>;
  setPace?(pace: Pace): Promise<void>;
}

export function dot(first: Float32Array, second: Float32Array): number {
  let sum = 0;
  for (let at = 0; at < first.length; at++) sum += (first[at] ?? 0) * (second[at] ?? 0);
  return sum;
}

export function normalised(vector: Float32Array): Float32Array {
  const length = Math.sqrt(dot(vector, vector));
  if (!(length > 0 && length < Infinity)) throw new Error('the model gave a vector that is zero or not a number');
  for (let at = 0; at < vector.length; at++) vector[at] = (vector[at] ?? 0) / length;
  return vector;
}
