import { build } from 'esbuild';
import { rmSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';

let bundles = 0;

/** Imports modules of the engine. The bundle lies in `dist` for a moment, where it finds the workers and the addons. */
export async function importSource(...modules) {
  const outfile = fileURLToPath(new URL(`../../dist/bench-${process.pid}-${bundles++}.js`, import.meta.url));
  await build({
    stdin: {
      contents: modules.map((name) => `export * from './${name}';`).join('\n'),
      resolveDir: fileURLToPath(new URL('../../src/engine', import.meta.url)),
    },
    outfile,
    bundle: true,
    format: 'esm',
    packages: 'external',
    platform: 'node',
  });
  return import(pathToFileURL(outfile).href).finally(() => rmSync(outfile));
}
