/**
 * Without VNNI, x86 adds two u8×s8 products in a 16-bit register. 2 × 255 × 64 fits, so weights within ±64 give the
 * same result on every CPU.
 */
export const PRODUCT_LIMIT = 64;
/** For tables that are only looked up. */
export const TABLE_LIMIT = 127;

export interface Quantised {
  values: Int8Array;
  /** One for each row. */
  scales: Float32Array;
}

export function quantiseRows(matrix: Float32Array, columns: number, limit: number): Quantised {
  const values = new Int8Array(matrix.length);
  const scales = new Float32Array(matrix.length / columns);
  for (let row = 0; row < scales.length; row++) {
    const start = row * columns;
    let largest = 0;
    for (let at = start; at < start + columns; at++) largest = Math.max(largest, Math.abs(matrix[at] ?? 0));
    const scale = largest / limit || 1;
    scales[row] = scale;
    for (let at = start; at < start + columns; at++) values[at] = Math.round((matrix[at] ?? 0) / scale);
  }
  return { values, scales };
}

export function transpose(matrix: Int8Array, columns: number): Int8Array {
  const rows = matrix.length / columns;
  const turned = new Int8Array(matrix.length);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) turned[column * rows + row] = matrix[row * columns + column] ?? 0;
  }
  return turned;
}
