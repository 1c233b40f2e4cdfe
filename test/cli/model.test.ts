import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandOver } from '../support/command';
import { commit } from '../support/engine';
import { tempFolder } from '../support/folders';
import { realModel } from '../support/models';
import { serve } from '../vectors/support';

const FILES = {
  'mailer.py': 'def send_email(address, subject):\n    smtp.deliver(address, subject)\n',
  'geometry.py': 'def circle_area(radius):\n    return pi * radius * radius\n',
};
const WITH_DOWNLOAD = { timeout: 600_000 };

test('nothing is embedded again after a restart, a touch, or a branch switch and back', WITH_DOWNLOAD, async () => {
  const { json, dir } = commandOver({}, (await realModel()).env);
  const git = (...args: string[]) => execFileSync('git', args, { cwd: dir, stdio: 'pipe' });
  commit(dir, FILES);
  expect(json('index')).toMatchObject({ chunks: 2, vectors: 2, dimensions: 384, embedded: 2 });
  expect(json('search', 'write to an inbox', '--mode', 'semantic').results[0].path).toBe('mailer.py');
  expect(json('search', 'write to an inbox', '--mode', 'lexical').results).toEqual([]);

  for (const name of Object.keys(FILES)) utimesSync(join(dir, name), 1, 1);
  expect(json('index').embedded).toBe(0);
  git('switch', '-c', 'other');
  commit(dir, { 'geometry.py': 'def square_area(side):\n    return side * side\n' });
  expect(json('index').embedded).toBe(1);
  git('switch', '-');
  expect(json('index')).toMatchObject({ vectors: 2, embedded: 0 });
});

test('a second copy gets a graph from cached vectors, and a damaged graph is mended', WITH_DOWNLOAD, async () => {
  const first = commandOver(FILES, (await realModel()).env);
  const home = first.env.FLOWCTX_HOME;
  const graphs = () => readdirSync(home, { recursive: true, encoding: 'utf8' }).filter((it) => it.endsWith('.hnsw'));
  first.json('index');
  const [original] = graphs();
  expect(commandOver(FILES, first.env).json('index')).toMatchObject({ vectors: 2, embedded: 0 });
  const both = graphs();
  expect(both).toHaveLength(2);

  first.json('index');
  expect(graphs()).toEqual(both);
  writeFileSync(join(home, original), readFileSync(join(home, original)).reverse());
  expect(first.json('index')).toMatchObject({ vectors: 2, embedded: 0 });
  expect(graphs()).toHaveLength(2);
  expect(graphs()).not.toContain(original);
});

test('a question that only points at the work brings no code by its meaning', WITH_DOWNLOAD, async () => {
  const { json } = commandOver(FILES, (await realModel()).env);
  const pathsFor = (question: string) =>
    json('context', question, '--open', 'geometry.py').items.map(({ path }) => path);
  json('index');
  expect(pathsFor('write to an inbox')).toContain('mailer.py');
  expect(pathsFor('why is this failing?')).toEqual(['geometry.py']);
});

test('a changed model gets vectors of its own, and the first one keeps its', WITH_DOWNLOAD, async () => {
  const [small, usual] = [await realModel(), await realModel('sentence-transformers/all-mpnet-base-v2')];
  const { json, env } = commandOver(FILES, small.env);
  json('index');
  Object.assign(env, usual.env);
  expect(json('status').vectors).toBe(0);
  expect(json('index')).toMatchObject({ dimensions: 768, vectors: 2, embedded: 2 });
  expect(json('search', 'write to an inbox').results[0].path).toBe('mailer.py');
  Object.assign(env, small.env);
  expect(json('index')).toMatchObject({ dimensions: 384, vectors: 2, embedded: 0 });
});

test('with no network, words and prompts work, and the status says what is missing', async () => {
  const hub = await serve(() => undefined);
  await hub.stop();
  const { json } = commandOver(FILES, { FLOWCTX_EMBEDDER: '', FLOWCTX_HUB: hub.url, FLOWCTX_MODELS: tempFolder() });
  expect(json('index')).toMatchObject({ chunks: 2, vectors: 0, problem: expect.stringContaining(hub.url) });
  expect(json('status').problem).toContain('flowctx index');
  expect(json('context', 'circle area')).toMatchObject({
    prompt: expect.stringContaining('pi * radius'),
    warnings: [expect.stringContaining('all-mpnet-base-v2')],
  });
});
