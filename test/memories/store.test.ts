import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/engine/errors';
import { tempFolder, writeFiles } from '../support/folders';
import { exportOf, newStore, storeAt } from './support';

const TOKEN = ['ghp', 'aB3dE5fG7hJ9kL1mN2pQ4rS6tU8vW0xY2zA4'].join('_');

test('a memory has its date and origin, and can be edited, pinned and removed', async () => {
  const { store, add, home, dir } = newStore();
  const { id, createdAt } = await add('  Use tabs.\r\nAlways. ', { origin: 'editor' });
  expect(Math.abs(Date.parse(createdAt) - Date.now())).toBeLessThan(60_000);
  expect(store.list()).toMatchObject([
    { text: 'Use tabs.\nAlways.', origin: 'editor', scope: 'workspace', pinned: false },
  ]);
  await store.edit(id, 'Use spaces.');
  await store.setPinned(id.toUpperCase(), true);
  expect(storeAt(home, [dir]).store.list()).toMatchObject([{ id, text: 'Use spaces.', createdAt, pinned: true }]);
  await store.remove(id);
  expect(store.list()).toEqual([]);
  await expect(store.remove(id)).rejects.toThrow(InputError);
});

test('global memories are everywhere, and the others follow their root', async () => {
  const { add, home, dir } = newStore();
  const { id } = await add('here');
  await add('everywhere', { scope: 'global' });
  expect(storeAt(home, [tempFolder()]).texts()).toEqual(['everywhere']);
  const both = storeAt(home, [tempFolder(), dir]);
  await both.store.edit(id, 'there');
  expect(both.texts()).toEqual(['there', 'everywhere']);
});

test('a near-duplicate merges, keeping its id, date and pin', async () => {
  const { store, add } = newStore();
  const { id, createdAt } = await add('We use pnpm.', { pinned: true });
  expect(await store.add('use PNPM', { origin: 'editor' })).toMatchObject({ merged: true, memory: { id } });
  expect(store.list()).toMatchObject([{ id, text: 'use PNPM', createdAt, pinned: true, origin: 'cli' }]);
  const other = await add('Use yarn');
  await store.edit(other.id, 'Use pnpm!');
  expect(store.list()).toMatchObject([{ id: other.id, pinned: true }]);
});

test('secrets never reach the file', async () => {
  const { store, add, file, texts } = newStore();
  expect(await store.add(`Push with ${TOKEN}`, { origin: 'cli' })).toMatchObject({ redactions: 1 });
  await store.edit((await add('x')).id, `Pull with ${TOKEN}`);
  expect(await store.importAll(exportOf([`Fetch with ${TOKEN}`]))).toMatchObject({ redactions: 1 });
  expect(readFileSync(file, 'utf8')).not.toContain(TOKEN);
  writeFileSync(file, readFileSync(file, 'utf8').replace('Push', TOKEN));
  expect(texts().join() + store.exportAll()).not.toContain(TOKEN);
});

test('a memory turns stale when what it names goes, unless it is global or the file is merely not indexed', async () => {
  const known = ['src/cart.ts', 'applyDiscount'];
  const { store, add, dir } = newStore(known);
  writeFiles(dir, { 'local/plan.md': '' });
  await add('`applyDiscount` in src/cart.ts rounds down; see local/plan.md.');
  await add('My helpers live in lib/helpers.ts', { scope: 'global' });
  expect(store.list().map(({ stale }) => stale)).toEqual([[], []]);
  known.length = 0;
  expect(store.list().map(({ stale }) => stale)).toEqual([['applyDiscount', 'src/cart.ts'], []]);
  expect((await store.recall({ query: 'discounts' }))[0].memory.stale).toHaveLength(2);
});

test('limits are refused by name', async () => {
  const { store, add, texts } = newStore();
  await expect(add(' \n')).rejects.toThrow('needs some text');
  await expect(add('x'.repeat(4001))).rejects.toThrow('4000 characters');
  const many = Array.from({ length: 5001 }, (_, i) => `Fact ${i}`);
  await expect(store.importAll(exportOf(many))).rejects.toThrow('5000 memories');
  expect(texts()).toEqual([]);
  await store.importAll(exportOf(many.slice(1)));
  await expect(add('One more')).rejects.toThrow('5000 memories');
});

describe('export and import', () => {
  test('carry everything over, and a second import adds nothing', async () => {
    const [from, to] = [newStore(), newStore()];
    await from.add('价格以分为单位', { pinned: true });
    await from.add('Be "brief".', { scope: 'global', origin: 'editor' });
    const exported = from.store.exportAll();
    expect(await to.store.importAll(exported)).toMatchObject({ added: 2, merged: 0 });
    expect(await to.store.importAll(`\uFEFF${exported.replaceAll('\n', '\r\n')}`)).toMatchObject({
      added: 0,
      merged: 2,
    });
    expect(to.store.list()).toEqual(from.store.list());
  });

  test.each(['["Port 80"]', '[{"text": "Port 80"}]', '{"memories": ["\\u001b[32mPort 80\\u001b[0m\\u0000"]}'])(
    '%s is a memory',
    async (text) => {
      const { store, texts } = newStore();
      await store.importAll(text);
      expect(texts()).toEqual(['Port 80']);
    },
  );

  test('an old export does not undo an edit', async () => {
    const { store, add, texts } = newStore();
    const { id } = await add('Port 80');
    const exported = store.exportAll();
    await store.edit(id, 'Port 443');
    await store.importAll(exported);
    expect(texts()).toEqual(['Port 443', 'Port 80']);
    expect(new Set(store.list().map((memory) => memory.id)).size).toBe(2);
  });

  test.each([
    ['', 'is empty'],
    ['{\n"memories": [{"text": "a"} {}]}', 'not valid JSON at line 2'],
    ['{"version": 2, "memories": []}', 'format 2'],
    ['{"name": "other"}', 'memories'],
    ['{"memories": [{"text": "a"}, {"text": 5}]}', 'memories.1.text'],
    ['{"memories": [{"text": "a", "createdAt": "01/02/2024"}]}', 'expected a date'],
    [exportOf(['a', ' ']), 'Memory 2'],
  ])('%j is refused whole', async (text, message) => {
    const { store, texts } = newStore();
    const error = await store.importAll(text).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(message);
    expect(texts()).toEqual([]);
  });
});
