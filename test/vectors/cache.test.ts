import Database from 'libsql';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { vectorCacheDir } from '../../src/engine/storage/locations';
import { pruneVectorCache } from '../../src/engine/vectors';
import { cacheFile, VectorCache } from '../../src/engine/vectors/cache';
import { tempFolder } from '../support/folders';
import { seededRandom } from './support';

const DAY = 86_400_000;
const vectorFor = (key) => Int16Array.from({ length: 384 }, (_, at) => (key * 31 + at * 997) % 30_000);
const keys = Array.from({ length: 200 }, (_, at) => 2 ** 48 - 1 - at * 1_000_003);
const all = new Map(keys.map((key) => [key, vectorFor(key)]));

function filled(file = join(tempFolder(), 'cache.db')) {
  const cache = new VectorCache(file);
  onTestFinished(() => cache.close());
  cache.write(all);
  return { cache, file };
}

function execute(file, sql) {
  const database = new Database(file);
  database.exec(sql);
  database.close();
}

test('gives back what was written', () => {
  const { cache } = filled();
  expect(cache.read([...keys, 1])).toEqual(all);
  expect(cache.present([1, keys[3]])).toEqual([keys[3]]);
  expect(cache.dimensions()).toBe(384);
});

test('passes over rows that were changed, moved or turned into text', () => {
  const { cache, file } = filled();
  execute(
    file,
    `UPDATE vectors SET data = zeroblob(768) WHERE key = ${keys[0]};
     UPDATE vectors SET key = 1 WHERE key = ${keys[1]};
     UPDATE vectors SET data = CAST(x'fffe' AS TEXT), checksum = CAST(x'ff' AS TEXT) WHERE key = ${keys[2]};`,
  );
  expect([...cache.read([1, ...keys.slice(0, 4)]).keys()]).toEqual([keys[3]]);
});

test('a garbled or truncated file gives no wrong vector and takes new ones', () => {
  const { file } = filled();
  execute(file, 'PRAGMA wal_checkpoint(TRUNCATE)');
  const whole = readFileSync(file);
  const random = seededRandom(1);
  const below = (limit) => Math.floor(random() * limit);
  const dir = tempFolder();
  for (let round = 0; round < 60; round++) {
    let bytes = Buffer.from(whole);
    // The first pages hold the schema and the roots of the tables.
    const start = below(round % 2 ? 3 : bytes.length / 4096) * 4096 + (round % 3 ? below(100) : below(4096));
    if (round % 10 === 0) bytes = bytes.subarray(0, start);
    else for (let at = start + below(300); at >= start; at--) bytes[at] = below(256);
    writeFileSync(join(dir, `${round}.db`), bytes);

    const cache = new VectorCache(join(dir, `${round}.db`));
    cache.present(keys);
    const wrong = [...cache.read(keys)].filter(([key, vector]) => vector.some((it, at) => it !== all.get(key)[at]));
    expect(wrong).toEqual([]);
    cache.write(all);
    expect(cache.read(keys).size, `round ${round}`).toBe(keys.length);
    cache.close();
  }
});

test('pruning removes what no workspace has used for 60 days, and frees the space', () => {
  const home = tempFolder();
  const locations = { home, models: home, user: home };
  expect(pruneVectorCache(locations)).toBe(0);
  const { cache, file } = filled(cacheFile(vectorCacheDir(locations), 'model'));
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 59 * DAY });
  onTestFinished(() => void vi.useRealTimers());
  cache.markUsed([keys[7]]);
  expect(pruneVectorCache(locations)).toBe(0);

  vi.advanceTimersByTime(3 * DAY);
  expect(pruneVectorCache(locations)).toBe(199);
  expect([...cache.read(keys).keys()]).toEqual([keys[7]]);
  expect(statSync(file).size).toBeLessThan(20_000);
});
