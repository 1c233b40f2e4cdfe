import { createRequire } from 'node:module';

/** The path of a built file, whether this code runs from the bundle or from source. */
export function assetPath(name: string): string {
  return createRequire(import.meta.url).resolve(`#dist/${name}`);
}
