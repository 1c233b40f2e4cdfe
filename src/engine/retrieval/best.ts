import type { IndexedFile } from '../index/code-index';

/** The `most` files with the highest scores above 0, best first. Only those are sorted as objects, which is the slow part. */
export function bestFiles(
  files: IndexedFile[],
  most: number,
  scoreOf: (file: IndexedFile) => number,
): { file: IndexedFile; score: number }[] {
  const scores = new Float64Array(files.map(scoreOf));
  const least = scores.toSorted().at(-most) ?? 0;
  const best: { file: IndexedFile; score: number }[] = [];
  files.forEach((file, i) => {
    const score = scores[i] ?? 0;
    if (score > 0 && score >= least) best.push({ file, score });
  });
  return best.sort((a, b) => b.score - a.score || (a.file.path < b.file.path ? -1 : 1)).slice(0, most);
}

/** The highest of a file's values, in an array by chunk number. */
export function bestChunkIn(values: Float32Array, { firstChunk, chunks }: IndexedFile): number {
  let best = 0;
  for (let number = firstChunk, end = firstChunk + chunks.length; number < end; number++) {
    const value = values[number] ?? 0;
    if (value > best) best = value;
  }
  return best;
}
