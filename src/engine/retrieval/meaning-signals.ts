import type { VectorHit, Vectors } from '../vectors/types';
import { raiseAt, type Evidence } from './evidence';

export const NEIGHBOURS = 600;
/** A text this much less similar than the nearest counts for nothing. */
const SIMILARITY_RANGE = 0.4;
const MODEL_DEADLINE_MS = 3000;

/** The chunks and files whose descriptions are nearest to the question. */
export function findMeaning(evidence: Evidence, hits: VectorHit[]): void {
  const best = hits[0]?.similarity ?? 0;
  for (const { key, similarity } of hits) {
    const strength = 1 - (best - similarity) / SIMILARITY_RANGE;
    for (const file of evidence.index.withKey(key)) {
      if (file.key === key) raiseAt(evidence.of('fileMeaning'), file.id, strength);
      file.chunks.forEach((chunk, i) => {
        if (chunk.key === key) raiseAt(evidence.of('meaning'), file.firstChunk + i, strength);
      });
    }
  }
}

/** Having no vector yet must not count against a chunk, so its words stand in for its meaning. */
export function standInForMissing(evidence: Evidence, vectors: Pick<Vectors, 'has'>): void {
  const { view } = evidence;
  const [words, meaning] = [evidence.of('words'), evidence.of('meaning')];
  const [fileWords, fileMeaning] = [evidence.of('fileWords'), evidence.of('fileMeaning')];
  const expected = (strength: number) => 0.6 * strength ** 2;
  words.forEach((strength, number) => {
    if (strength > 0.2 && !vectors.has(view.locate(number).chunk.key)) meaning[number] = expected(strength);
  });
  fileWords.forEach((strength, id) => {
    if (strength > 0.2 && !vectors.has(view.files[id]?.key ?? 0)) fileMeaning[id] = expected(strength);
  });
}

/** Gives up on a slow model or endpoint while there is still time to answer from words alone. */
export function promptly(signal: AbortSignal | undefined): AbortSignal {
  return AbortSignal.any([AbortSignal.timeout(MODEL_DEADLINE_MS), ...(signal ? [signal] : [])]);
}
