import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT_MARKER } from '../index/index-store';
import { workspaceCachesDir, type Locations } from './locations';

const UNUSED_MS = 90 * 24 * 60 * 60 * 1000;

/** Removes the caches of workspaces that have vanished, or that nobody has opened for a long time. Never user data. */
export function removeAbandonedCaches(locations: Locations): void {
  const parent = workspaceCachesDir(locations);
  for (const name of existsSync(parent) ? readdirSync(parent) : []) {
    const marker = join(parent, name, ROOT_MARKER);
    // No marker, or an empty one: another process may be setting this cache up.
    const rootDir = existsSync(marker) ? readFileSync(marker, 'utf8') : '';
    const isUnused = Date.now() - statSync(rootDir ? marker : join(parent, name)).mtimeMs > UNUSED_MS;
    if (isUnused || (rootDir && !existsSync(rootDir))) rmSync(join(parent, name), { recursive: true, force: true });
  }
}
