import { execFileSync } from 'node:child_process';
import { onTestFinished } from 'vitest';
import type { ContextRequest } from '../../src/protocol/context';
import { Engine, type EngineOptions } from '../../src/engine/engine';
import { tempFolder, writeFiles, type Files } from './folders';

/** An engine on a folder of `files`, with a home folder of its own and no model unless `env` names one. */
export function engineOn(files: Files, { home = {}, env, ...options }: Partial<EngineOptions> & { home?: Files } = {}) {
  const [dir, user] = [tempFolder(files), tempFolder(home)];
  const fullEnv = { HOME: user, USERPROFILE: user, FLOWCTX_HOME: `${user}/data`, FLOWCTX_EMBEDDER: 'none', ...env };
  const engine = new Engine({ dirs: [dir], trusted: true, env: fullEnv, ...options });
  onTestFinished(() => engine.close());
  const ask = (query: string, request: Partial<ContextRequest> = {}) =>
    engine.context({ query, actions: [], ...request });
  return {
    engine,
    dir,
    user,
    env: fullEnv,
    ask,
    /** The files that a search finds, best first. */
    find: async (query: string) => [
      ...new Set((await engine.search({ query, k: 50 })).results.map(({ path }) => path)),
    ],
    indexed: async () => (await engine.status(), [...engine.code.index.files.keys()].sort()),
    skipped: async () => Object.fromEntries((await engine.status()).skipped.map(({ path, reason }) => [path, reason])),
    write: (changes: Files) => writeFiles(dir, changes),
  };
}

/** Writes files and commits them. */
export function commit(dir: string, files: Files) {
  writeFiles(dir, files);
  const git = (...args: string[]) =>
    execFileSync(
      'git',
      ['-c', 'user.name=t', '-c', 'user.email=t@example.test', '-c', 'commit.gpgsign=false', ...args],
      { cwd: dir, stdio: 'pipe' },
    );
  git('init', '-q');
  git('add', '-A');
  git('commit', '-qm', 'change');
}

/** A Python file of `count` small functions. */
export const functions = (prefix: string, count: number) =>
  Array.from(
    { length: count },
    (_, i) => `def ${prefix}_${i}(value):\n    total = value * ${i}\n    return total + ${prefix}_offset_${i}\n`,
  ).join('\n\n');
