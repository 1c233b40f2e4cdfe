import fc from 'fast-check';
import iconv from 'iconv-lite';
import { once } from 'node:events';
import { lstatSync, readdirSync, readFileSync, renameSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { useProgram } from '../support/program';
import { newStore } from './support';

describe('the file', () => {
  test('is readable, versioned and private, and keeps fields that it does not know', async () => {
    const { add, file } = newStore();
    await add('one');
    const document = JSON.parse(readFileSync(file, 'utf8'));
    expect(document).toMatchObject({ version: 1, memories: [{ text: 'one' }] });
    writeFileSync(file, JSON.stringify({ ...document, extra: 1, memories: [{ ...document.memories[0], tag: 'x' }] }));
    await add('two');
    expect(JSON.parse(readFileSync(file, 'utf8'))).toMatchObject({
      extra: 1,
      memories: [{ tag: 'x' }, { text: 'two' }],
    });
    if (process.platform !== 'win32') expect(statSync(file).mode & 0o077).toBe(0);
  });

  test.each(['utf8', 'utf16le', 'utf16be'])('reads the same when saved as %s with a BOM and CRLF', async (encoding) => {
    const { add, file, texts } = newStore();
    await add('Café 价格');
    writeFileSync(file, iconv.encode(readFileSync(file, 'utf8').replaceAll('\n', '\r\n'), encoding, { addBOM: true }));
    await add('two');
    expect(texts()).toEqual(['Café 价格', 'two']);
  });

  test.each([
    ['newer', (text) => text.replace('"version": 1', '"version": 2'), /has format 2.*left untouched: update/],
    ['truncated', (text) => text.slice(0, -20), /not valid JSON.*left untouched/],
    ['emptied', () => '', /is empty.*left untouched/],
    ['zeroed', (text) => '\0'.repeat(text.length), /not text.*left untouched/],
    ['misshapen', (text) => text.replace('"text"', '"test"'), /memories\.0\.text.*left untouched/],
  ])('is left untouched when %s', async (_, damage, message) => {
    const { store, add, file, texts } = newStore();
    const { id } = await add('one');
    const sound = readFileSync(file, 'utf8');
    writeFileSync(file, damage(sound));
    expect(texts).toThrow(file);
    for (const call of [() => add('two'), () => store.remove(id), () => store.recall({ query: 'one' })]) {
      await expect(call()).rejects.toThrow(message);
    }
    expect(readFileSync(file, 'utf8')).toBe(damage(sound));
    writeFileSync(file, sound);
    await add('two');
    expect(texts()).toEqual(['one', 'two']);
  });

  test('outlasts a garbled lock and a leftover temporary file', async () => {
    const { add, file, texts } = newStore();
    await add('one');
    writeFileSync(`${file}.lock`, 'garbage'.repeat(500));
    writeFileSync(`${file}.tmp`, 'garbage'.repeat(500));
    await add('two');
    expect(texts()).toEqual(['one', 'two']);
  });

  test('stays a link when the user made it one', async () => {
    const { add, file, home } = newStore();
    await add('one');
    renameSync(file, join(home, 'synced.json'));
    symlinkSync(join(home, 'synced.json'), file);
    await add('two');
    expect(lstatSync(file).isSymbolicLink()).toBe(true);
    expect(readFileSync(join(home, 'synced.json'), 'utf8')).toContain('two');
  });

  test.runIf(process.platform === 'linux')('loses nothing on a full disk', async () => {
    const { add, file, texts } = newStore();
    await add('one');
    symlinkSync('/dev/full', `${file}.tmp`);
    await expect(add('two')).rejects.toThrow('the disk is full. Nothing was changed.');
    await add('three');
    expect(texts()).toEqual(['one', 'three']);
  });
});

describe('other processes', () => {
  const start = useProgram('test/memories/writer.ts');
  const startWriter = ({ home, dir }, label: string, count: number, wrapper: string[] = []) =>
    start([home, dir, label, String(count)], { wrapper });

  test('three writers and this process lose nothing', async () => {
    const place = newStore();
    const writers = ['x', 'y', 'z'].map((label) => startWriter(place, label, 30));
    await once(writers[0].child.stdout, 'data');
    await Promise.all(Array.from({ length: 30 }, (_, i) => place.add(`own ${i}`)));
    for (const { ended } of writers) expect((await ended).errors).toBe('');
    expect(new Set(place.texts()).size).toBe(120);
  });

  test('no acknowledged memory is lost to a kill, and the next writer goes on', async () => {
    const place = newStore();
    const delays = fc.sample(fc.integer({ min: 0, max: 40 }), { seed: 4, numRuns: 12 });
    const killEach = async (lane: number) => {
      for (const [i, delay] of delays.entries()) {
        if (i % 2 !== lane) continue;
        const { child, ended } = startWriter(place, `round${i}`, Infinity);
        await once(child.stdout, 'data');
        await sleep(delay);
        child.kill('SIGKILL');
        const { acknowledged, errors } = await ended;
        expect(errors).toBe('');
        expect(place.texts()).toEqual(expect.arrayContaining(acknowledged));
      }
    };
    await Promise.all([killEach(0), killEach(1)]);
    await place.add('last');
    expect(readdirSync(dirname(place.file)).sort()).toEqual(['memories.json', 'memories.json.lock']);
  });

  test.runIf(process.platform !== 'win32')('a write that is cut short is not taken for a whole one', async () => {
    const place = newStore();
    const { acknowledged, errors } = await startWriter(place, 'x', 500, ['sh', '-c', 'ulimit -f 4; exec "$@"', 'sh'])
      .ended;
    expect(errors).toContain('Nothing was changed');
    expect(acknowledged.length).toBeGreaterThan(3);
    expect(place.texts()).toEqual(acknowledged);
  });
});
