import { readdirSync } from 'node:fs';
import { beforeEach, expect, test, vi } from 'vitest';
import { textKey } from '../../src/engine/vectors/text-key';
import { DEFAULT_MODEL } from '../../src/protocol/settings';
import { realModel, SMALL_MODEL } from '../support/models';
import { indexOnce, JSON_TEXT, manyTexts, open, SOCKET_TEXT, TEXTS, watchChildren } from './support';

beforeEach(() => realModel().then(() => undefined), 600_000);

test('the default model agrees with sentence-transformers at 768 dimensions', { timeout: 900_000 }, async () => {
  await realModel(DEFAULT_MODEL);
  const { vectors, index, find } = open({ settings: { model: DEFAULT_MODEL } });
  expect(await index()).toMatchObject({ state: 'ready', model: DEFAULT_MODEL, dimensions: 768, vectors: 5 });
  expect(await find('network connection')).toEqual([SOCKET_TEXT]);
  // Cosines with TEXTS from sentence-transformers 6.3.0 in fp32.
  const reference = {
    'network connection': [0.055, 0.375, -0.043, 0.16, 0.065],
    'why is this failing?': [-0.03, -0.029, 0.045, 0.037, -0.064],
  };
  for (const [query, cosines] of Object.entries(reference)) {
    const ours = await vectors.similarities(query, TEXTS);
    for (const [at, cosine] of cosines.entries()) expect(Math.abs(ours[at] - cosine)).toBeLessThan(0.025);
  }
});

test('finds by meaning, and follows texts as they come and go', async () => {
  const { vectors, add, index, find } = open();
  expect(await find('network connection')).toBeUndefined();
  expect(await index()).toEqual({
    state: 'ready',
    model: SMALL_MODEL,
    dimensions: 384,
    vectors: 5,
    pending: 0,
    embedded: 5,
  });
  expect(await find('network connection', 300)).toHaveLength(5);
  expect(await find('network connection', 0)).toEqual([]);

  add([SOCKET_TEXT]);
  vectors.remove([textKey(SOCKET_TEXT)]);
  expect(await find('network connection')).toEqual([SOCKET_TEXT]);
  vectors.remove([textKey(SOCKET_TEXT), textKey('never added')]);
  expect(await find('network connection', 4)).toEqual(expect.arrayContaining(TEXTS.filter((it) => it !== SOCKET_TEXT)));
  expect(vectors.has(textKey(SOCKET_TEXT))).toBe(false);

  add([SOCKET_TEXT, 'bake a loaf of bread']);
  await vectors.settled();
  expect(vectors.status()).toMatchObject({ vectors: 6, embedded: 6 });
  expect(await find('cooking')).toEqual(['bake a loaf of bread']);
  expect(await vectors.nearest('cooking', 1, AbortSignal.abort())).toBeUndefined();
});

test('embeds empty, huge and unusual texts, and skips one that has gone', async () => {
  const texts = ['', ' \n', 'x'.repeat(1e6), 'word '.repeat(1e5), '設定 🚀 \ud83d', '[PAD] [SEP] <|endoftext|>'];
  const { vectors, index } = open({ texts });
  vectors.add([textKey('gone')], 0);
  expect(await index()).toMatchObject({ state: 'ready', vectors: texts.length, pending: 0 });
  expect(vectors.has(textKey('gone'))).toBe(false);
  expect(await vectors.nearest('?'.repeat(1e6), 10)).toHaveLength(texts.length);
});

test('a restart, another worktree and a survey reuse the cache', async () => {
  const { home } = await indexOnce();
  const children = watchChildren();
  const surveyed = open({ home, texts: [...TEXTS, 'new'] });
  await surveyed.vectors.survey();
  expect(surveyed.vectors.status()).toMatchObject({ state: 'idle', dimensions: 384, vectors: 5, pending: 1 });
  expect([JSON_TEXT, 'new'].map((text) => surveyed.vectors.has(textKey(text)))).toEqual([true, false]);
  expect(children).toEqual([]);

  for (const workspace of ['main', 'worktree']) {
    const { vectors, find, supplied } = open({ home, workspace });
    await vectors.start({ download: false, pace: 'none' });
    expect(await find('network connection')).toEqual([SOCKET_TEXT]);
    expect(vectors.status()).toMatchObject({ vectors: 5, embedded: 0 });
    expect(supplied).toEqual([]);
  }
});

test('leaves the backlog at pace none, then works by urgency and answers meanwhile', async () => {
  const { vectors, add, find, supplied } = open({ texts: manyTexts(400) });
  add([JSON_TEXT], 5);
  add([SOCKET_TEXT], -1);
  await vectors.start({ download: false, pace: 'none' });
  await vectors.settled();
  expect(vectors.status()).toMatchObject({ state: 'ready', vectors: 0, pending: 402 });

  const heard = vi.fn();
  vectors.onStatus(heard);
  vectors.hurry([textKey(SOCKET_TEXT)]);
  await vectors.start({ download: false, pace: 'background' });
  await vi.waitUntil(() => vectors.has(textKey(JSON_TEXT)), { timeout: 30_000, interval: 1 });
  expect(supplied.slice(0, 2)).toEqual([SOCKET_TEXT, JSON_TEXT]);
  expect(await find('network connection')).toEqual([SOCKET_TEXT]);
  expect(vectors.status().state).toBe('embedding');
  expect(heard).toHaveBeenCalled();

  await vectors.start({ download: false, pace: 'full' });
  await vectors.settled();
  expect(vectors.status()).toMatchObject({ state: 'ready', vectors: 402, embedded: 402 });
});

test('with no model chosen, nothing is started or written', async () => {
  const children = watchChildren();
  const { index, find, home } = open({ settings: { model: 'none' } });
  expect(await index()).toEqual({ state: 'off', model: null, dimensions: null, vectors: 0, pending: 0, embedded: 0 });
  expect(await find('anything')).toBeUndefined();
  expect([...children, ...readdirSync(home)]).toEqual([]);
});
