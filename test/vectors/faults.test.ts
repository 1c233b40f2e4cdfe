import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { assetPath } from '../../src/engine/assets';
import { realModel } from '../support/models';
import { indexOnce, manyTexts, open, serve, SOCKET_TEXT, TEXTS, watchChildren } from './support';

beforeEach(() => realModel().then(() => undefined), 600_000);

const PATIENTLY = { timeout: 30_000, interval: 2 };
const fileIn = (dir, ending) =>
  join(
    dir,
    readdirSync(dir).find((name) => name.endsWith(ending)),
  );
const garble = (file) => writeFileSync(file, readFileSync(file).fill(0xfe, 40, 120));

test('says why when native code cannot load, and a later start tries again', async () => {
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv('NODE_OPTIONS', '--no-addons');
  const { index, find } = open();
  expect(await index()).toMatchObject({
    state: 'failed',
    pending: 5,
    problem: expect.stringMatching(/cannot be loaded .*addons.* Install the build/),
  });
  expect(await find('network connection')).toBeUndefined();

  vi.unstubAllEnvs();
  expect(await index()).not.toHaveProperty('problem');
  expect(await find('network connection')).toEqual([SOCKET_TEXT]);
});

test('a process that is killed while writing is replaced, and another on the same index goes on', async () => {
  const texts = manyTexts(600);
  const children = watchChildren();
  const victim = open({ texts });
  const other = open({ texts, home: victim.home });
  const indexed = Promise.all([victim.index(), other.index()]);
  await vi.waitUntil(() => victim.vectors.status().vectors > 0, PATIENTLY);
  children[0].kill('SIGKILL');

  for (const status of await indexed) expect(status).toMatchObject({ state: 'ready', vectors: 600, pending: 0 });
  expect(victim.logs.join()).toContain('The embedding process stopped');
  await Promise.all([victim.vectors.close(), other.vectors.close()]);
  const later = open({ texts, home: victim.home });
  expect(await later.index()).toMatchObject({ vectors: 600, embedded: 0 });
  expect(await later.find(texts[123])).toEqual([texts[123]]);
});

test('gives up on a process that keeps dying', async () => {
  const children = watchChildren();
  const { vectors, index, find } = open();
  for (let death = 0; death < 3; death++) {
    expect(await index()).toMatchObject({ state: 'ready' });
    children[death].kill('SIGKILL');
    expect(await find('network connection')).toBeUndefined();
  }
  await vectors.settled();
  expect(vectors.status()).toMatchObject({ state: 'failed', problem: expect.stringContaining('process stopped') });
  expect(children).toHaveLength(3);
});

test('a busy vector process dies with a parent that is killed', { timeout: 15_000 }, async () => {
  const silent = await serve(() => parent.kill('SIGKILL'));
  const load = { id: 1, method: 'load', parameters: [{ settings: { model: 'any', url: silent.url } }, 'full'] };
  // The vector process inherits the pipe, which therefore closes only when both have gone.
  const script = `
    require('node:child_process').fork(process.argv[1], { execArgv: [] }).send(${JSON.stringify(load)});`;
  const parent = spawn(process.execPath, ['-e', script, assetPath('vector-process.js')]);
  expect(await once(parent, 'close')).toEqual([null, 'SIGKILL']);
});

test('a damaged index is rebuilt from the cache, and a lost cache from the index', async () => {
  const { home, indexDir } = await indexOnce();
  const cacheDir = join(home, 'cache', 'vectors');
  const damages = [
    () => garble(fileIn(indexDir, '.hnsw')),
    () => rmSync(cacheDir, { recursive: true }),
    () => truncateSync(fileIn(indexDir, '.keys'), 2),
  ];
  for (const damage of damages) {
    damage();
    const { vectors, index, find } = open({ home });
    expect(await index()).toMatchObject({ state: 'ready', vectors: 5, embedded: 0 });
    expect(await find('network connection')).toEqual([SOCKET_TEXT]);
    await vectors.close();
  }
});

test.runIf(process.platform === 'linux')('on a full disk vectors serve from memory, and are saved later', async () => {
  const children = watchChildren();
  const { vectors, add, index, find, home, indexDir } = open({ texts: [] });
  await index();
  const limitFileSize = (bytes) => execFileSync('prlimit', [`--pid=${children[0].pid}`, `--fsize=${bytes}:`]);
  limitFileSize(1000);
  add(TEXTS);
  expect(await index()).toMatchObject({ state: 'ready', vectors: 5, problem: expect.stringContaining('be saved') });
  expect(await find('network connection')).toEqual([SOCKET_TEXT]);
  expect(readdirSync(indexDir)).toEqual([]);

  limitFileSize('unlimited');
  add(['one more']);
  expect(await index()).not.toHaveProperty('problem');
  await vectors.close();
  expect((await indexOnce({ home, workspace: 'other' })).status).toMatchObject({ vectors: 5, embedded: 0 });
});

test('closing in the middle of loading ends the process and every wait', async () => {
  const children = watchChildren();
  const { vectors, index } = open();
  const indexed = index();
  await vi.waitUntil(() => children.length > 0, PATIENTLY);
  await vectors.close();
  expect(await indexed).toMatchObject({ vectors: 0 });
  expect(children[0].connected).toBe(false);
});
