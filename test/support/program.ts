import { buildSync } from 'esbuild';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { parse, resolve } from 'node:path';
import { afterAll, beforeAll } from 'vitest';

/** Bundles a test's helper program, and gives a way to start it. `ended` has the whole lines that it printed. */
export function useProgram(entry: string) {
  // Inside the project, so that the native modules are found.
  const outfile = resolve(`test-results/${parse(entry).name}-${process.pid}.mjs`);
  beforeAll(() => {
    buildSync({ entryPoints: [entry], outfile, bundle: true, platform: 'node', format: 'esm', packages: 'external' });
  });
  afterAll(() => rmSync(outfile));

  return (args: string[], { wrapper = [] as string[], env = process.env } = {}) => {
    const [command, ...rest] = [...wrapper, process.execPath, outfile, ...args];
    const child = spawn(command, rest, { env });
    let [output, errors] = ['', ''];
    child.stdout.on('data', (data) => (output += data));
    child.stderr.on('data', (data) => (errors += data));
    const ended = once(child, 'close').then(() => ({ acknowledged: output.split('\n').slice(0, -1), errors }));
    return { child, ended };
  };
}
