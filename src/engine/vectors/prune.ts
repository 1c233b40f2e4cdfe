import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { type Locations, vectorCacheDir } from '../storage/locations';
import { dayOf, VectorCache } from './cache';

const UNUSED_DAYS = 60;

/** Removes the vectors, of every model, that no workspace has used for 60 days. Returns how many; never throws. */
export function pruneVectorCache(locations: Locations, now = Date.now()): number {
  const dir = vectorCacheDir(locations);
  let removed = 0;
  try {
    for (const name of existsSync(dir) ? readdirSync(dir) : []) {
      if (!name.endsWith('.v1.db')) continue;
      const cache = new VectorCache(join(dir, name));
      try {
        removed += cache.removeUnusedSince(dayOf(now) - UNUSED_DAYS);
      } finally {
        cache.close();
      }
    }
  } catch {
    // A busy or read-only cache is left for the next time.
  }
  return removed;
}
