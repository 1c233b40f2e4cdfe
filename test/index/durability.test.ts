import fc from 'fast-check';
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Engine } from '../../src/engine/engine';
import { IndexStore } from '../../src/engine/index/index-store';
import { locationsFrom, workspaceCacheDir, workspaceDataDir } from '../../src/engine/storage/locations';
import { commandOver } from '../support/command';
import { functions } from '../support/engine';
import { tempFolder, writeFiles } from '../support/folders';
import { realModel } from '../support/models';
import { useProgram } from '../support/program';

const FILES = Object.fromEntries(Array.from({ length: 12 }, (_, i) => [`ledger_${i}.py`, functions(`ledger${i}`, 8)]));

/** All that a new engine knows of a folder, once it is up to date. */
async function contentsOf(dir: string, env: NodeJS.ProcessEnv) {
  const engine = new Engine({ dirs: [dir], env });
  await engine.code.complete();
  const { files, chunks, vectors, problem } = await engine.status();
  const { results } = await engine.search({ query: 'shared ledger total', k: 500, mode: 'lexical' });
  await engine.close();
  return { files, chunks, vectors, problem, results };
}

async function expectAsFresh({ dir, env }) {
  const stored = await contentsOf(dir, env);
  expect(stored).toEqual(await contentsOf(dir, { ...env, FLOWCTX_HOME: tempFolder() }));
  expect([stored.problem, stored.results.length > 0]).toEqual([undefined, true]);
}

describe('two engines on one workspace, killed at seeded moments', () => {
  const start = useProgram('test/index/busy-engine.ts');

  async function killOften(place: ReturnType<typeof commandOver>, kills: number, longestDelay: number) {
    const delays = fc.sample(fc.noBias(fc.nat(longestDelay)), { seed: 7, numRuns: kills });
    const acknowledged: string[] = [];
    async function killOne(i: number) {
      const { child, ended } = start([place.dir, `run${i}`], { env: place.env });
      await Promise.race([once(child.stdout, 'data'), ended]);
      await sleep(delays[i]);
      child.kill('SIGKILL');
      const printed = await ended;
      expect(printed.errors).toBe('');
      acknowledged.push(...printed.acknowledged);
    }
    for (let i = 0; i < kills; i += 2) {
      await Promise.all([killOne(i), killOne(i + 1)]);
      if (i % 20 === 18 || i + 2 >= kills) await expectAsFresh(place);
    }
    const kept = new Set(place.json('memory', 'list').memories.map(({ text }) => text));
    expect(acknowledged.length).toBeGreaterThanOrEqual(kills);
    expect(acknowledged.filter((text) => !kept.has(text))).toEqual([]);
  }

  test('200 kills lose no memory, and the index converges', { timeout: 600_000 }, () =>
    killOften(commandOver(FILES), 200, 150),
  );

  test('so do the vectors', { timeout: 600_000 }, async () => {
    await killOften(commandOver({ 'a.py': functions('ledger', 3) }, (await realModel()).env), 10, 400);
  });
});

test('a restart finds every file in the store, empty and skipped ones too', () => {
  const { json, env, dir } = commandOver({ '__init__.py': '', 'blank.md': '\n', blob: '\0\0\0', 'a.py': 'a = 1\n' });
  json('index');
  const store = new IndexStore(workspaceCacheDir(locationsFrom(env), dir), dir);
  expect([...store.load().keys()].sort()).toEqual(['__init__.py', 'a.py', 'blank.md', 'blob']);
  store.close();
});

test('a truncated or garbled index file is rebuilt', async () => {
  const place = commandOver(FILES);
  const file = join(workspaceCacheDir(locationsFrom(place.env), place.dir), 'files.db');
  const fresh = place.json('search', 'ledger total').results;
  const sound = readFileSync(file);
  const damage = fc.record({ at: fc.noBias(fc.nat(sound.length - 1)), fill: fc.option(fc.nat(255)) });
  for (const { at, fill } of [{ at: 0, fill: 1 }, ...fc.sample(damage, { seed: 3, numRuns: 14 })]) {
    for (const suffix of ['-wal', '-shm']) rmSync(file + suffix, { force: true });
    const end = Math.min(sound.length, at + 600);
    writeFileSync(file, fill === null ? sound.subarray(0, at) : Buffer.from(sound).fill(fill, at, end));
    expect(place.json('search', 'ledger total')).toMatchObject({ results: fresh, warnings: [] });
  }
});

test.runIf(process.platform !== 'win32')('on a full disk search goes on, index fails, and both recover', async () => {
  const place = commandOver(FILES);
  const cramped = (...args: string[]) =>
    spawnSync(
      'sh',
      ['-c', 'ulimit -f 40; exec "$@"', 'sh', process.execPath, 'dist/cli.js', ...args, '--dir', place.dir],
      {
        env: place.env,
        encoding: 'utf8',
      },
    );
  const warning = expect.stringContaining('The index cannot be saved');
  expect(cramped('search', 'ledger3_5')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^ledger_3/),
    stderr: warning,
  });
  expect(cramped('index')).toMatchObject({ status: 1, stderr: warning });
  await expectAsFresh(place);
});

test('two windows and the command share a workspace', async () => {
  const { dir, env, json } = commandOver(FILES);
  const windows = [0, 1].map(() => new Engine({ dirs: [dir], env }));
  onTestFinished(async () => void (await Promise.all(windows.map((window) => window.close()))));
  await Promise.all(windows.map((window) => window.start()));
  windows[0].editor.opened(join(dir, 'ledger_0.py'), 'def unsaved_draft(): pass\n');
  await Promise.all(windows.map((window, i) => window.memories.add(`Window ${i} was here.`, { origin: 'cli' })));
  writeFiles(dir, { 'audit.py': 'def audit_trail(): pass\n' });
  json('memory', 'add', 'The command keeps an audit trail.');

  expect(json('search', 'audit').results[0].path).toBe('audit.py');
  expect(json('search', 'draft').results).toEqual([]);
  expect(json('memory', 'list').memories).toHaveLength(3);
  for (const window of windows) {
    const prompt = async () => (await window.context({ query: 'audit trail', actions: [] })).prompt;
    await expect.poll(prompt, { timeout: 20_000 }).toMatch(/The command keeps[^]*def audit_trail/);
  }
});

test('the cache of a vanished workspace is removed, and its memories are not', () => {
  const gone = commandOver(FILES);
  gone.json('index');
  gone.json('memory', 'add', 'Keep me.');
  const locations = locationsFrom(gone.env);
  const other = commandOver(FILES, { FLOWCTX_HOME: gone.home });
  other.json('index');
  expect(existsSync(workspaceCacheDir(locations, gone.dir))).toBe(true);
  rmSync(gone.dir, { recursive: true });
  other.json('index');
  expect(existsSync(workspaceCacheDir(locations, gone.dir))).toBe(false);
  expect(readdirSync(workspaceDataDir(locations, gone.dir))).toContain('memories.json');
});
