/** A unit vector in 16-bit fixed point, which halves the cache and moves a cosine by less than 0.0001. */
export type PackedVector = Int16Array;
export const PACKED_ONE = 32767;

export function pack(vector: ArrayLike<number>): PackedVector {
  const packed = new Int16Array(vector.length);
  for (let at = 0; at < packed.length; at++) packed[at] = Math.round((vector[at] ?? 0) * PACKED_ONE);
  return packed;
}

/** The inner loop of a search among loose vectors. Two sums let the processor overlap the additions. */
export function cosine(query: Float32Array, vector: PackedVector): number {
  let even = 0;
  let odd = 0;
  for (let at = 0; at < vector.length; at += 2) {
    even += (query[at] ?? 0) * (vector[at] ?? 0);
    odd += (query[at + 1] ?? 0) * (vector[at + 1] ?? 0);
  }
  return (even + odd) / PACKED_ONE;
}
