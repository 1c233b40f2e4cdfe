import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Roots } from '../engine/workspace/roots';

/**
 * The absolute path by which the editor knows a file that the engine named. The engine follows a link to a root, and
 * the editor does not: given the real path, it would open the same file in a second tab.
 */
export function editorPathOf(roots: Roots, path: string): string {
  if (path.startsWith('~/')) return join(homedir(), path.slice(2));
  const place = roots.locate(path);
  return place ? join(place.root.given, place.relative) : resolve(roots.list[0]?.dir ?? '', path);
}
