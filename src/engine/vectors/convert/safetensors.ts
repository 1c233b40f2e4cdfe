import type { FileHandle } from 'node:fs/promises';
import { z } from 'zod';

const MAX_HEADER_BYTES = 16 << 20;

const Entry = z.object({
  dtype: z.string(),
  shape: z.array(z.int().nonnegative()),
  data_offsets: z.tuple([z.int().nonnegative(), z.int().nonnegative()]),
});

/** Reads a matrix of `columns` columns, whole or a range of its rows. A vector is a matrix of one row. */
export interface Weights {
  has(name: string): boolean;
  rows(name: string, columns: number): number;
  read(name: string, columns: number, firstRow?: number, rowCount?: number): Promise<Float32Array>;
}

export async function readSafetensors(file: FileHandle): Promise<Weights> {
  const { size } = await file.stat();
  async function bytesAt(position: number, length: number): Promise<Buffer> {
    if (position + length > size) throw new Error('model.safetensors is cut short');
    const bytes = Buffer.allocUnsafeSlow(length);
    await file.read(bytes, 0, length, position);
    return bytes;
  }

  const headerBytes = Number((await bytesAt(0, 8)).readBigUInt64LE());
  if (headerBytes > MAX_HEADER_BYTES) throw new Error('model.safetensors is not a safetensors file');
  const header = z.record(z.string(), z.unknown()).parse(JSON.parse((await bytesAt(8, headerBytes)).toString()));
  // A model saved with a task head has its encoder under the architecture's name.
  const entries = new Map(Object.entries(header).map(([name, entry]) => [name.replace(/^(bert|mpnet)\./, ''), entry]));

  function locate(name: string, columns: number) {
    const entry = Entry.safeParse(entries.get(name)).data;
    if (!entry) throw new Error(`model.safetensors lacks ${name}`);
    if (entry.dtype !== 'F32') throw new Error(`${name} is ${entry.dtype}, and only F32 weights can be converted`);
    const [start, end] = entry.data_offsets;
    const values = entry.shape.reduce((product, length) => product * length, 1);
    if (entry.shape.at(-1) !== columns || end - start !== values * 4) {
      throw new Error(`the shape of ${name} does not match config.json`);
    }
    return { position: 8 + headerBytes + start, rows: values / columns };
  }

  return {
    has: (name) => entries.has(name),
    rows: (name, columns) => locate(name, columns).rows,
    async read(name, columns, firstRow = 0, rowCount = Infinity) {
      const { position, rows } = locate(name, columns);
      const length = Math.min(rowCount, rows - firstRow) * columns;
      return new Float32Array((await bytesAt(position + firstRow * columns * 4, length * 4)).buffer, 0, length);
    },
  };
}
