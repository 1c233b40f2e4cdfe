import fc from 'fast-check';
import { PassThrough } from 'node:stream';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { CapturedOutput, HEAD_LENGTH, TAIL_LENGTH } from '../../src/extension/trackers/captured-output';
import { CommandRun, DRAIN_MS, PATIENCE_MS } from '../../src/extension/trackers/command-run';

function captured(chunks: string[]) {
  const output = new CapturedOutput();
  for (const chunk of chunks) output.add(chunk);
  return output.text();
}

describe('captured output', () => {
  test('is absent, not empty, when only the shell’s markers came', () => {
    expect(captured([])).toBeUndefined();
    expect(captured(['\x1b]633;C\x07', '\r\n\x1b[?2004h'])).toBeUndefined();
    expect(captured(['\x1b]633;C\x07', 'ok\r\n'])).toContain('ok');
  });

  test('keeps the first line, the last progress frame and the error of a flood', () => {
    const frames = Array.from({ length: 100_000 }, (_, i) => `\r\x1b[32mdownloading ${i}\x1b[0m`);
    const text = captured(['starting\r\n', ...frames, '\r\nError: disk full\r\n'])!;
    expect(text).toMatch(/^starting\r\n.*output cut/);
    expect(text.endsWith('downloading 99999\x1b[0m\r\nError: disk full\r\n')).toBe(true);
  });

  test('is bounded and holds only whole lines, however it is split', () => {
    const sizes = { lines: fc.integer({ min: 1, max: 40_000 }), chunk: fc.integer({ min: 7, max: 300_000 }) };
    fc.assert(
      fc.property(fc.record(sizes), ({ lines, chunk }) => {
        const whole = Array.from({ length: lines }, (_, i) => `<line ${i}>\n`).join('');
        const text = captured(whole.match(new RegExp(`[^]{1,${chunk}}`, 'g'))!)!;
        expect(text.length).toBeLessThanOrEqual(HEAD_LENGTH + 2 * TAIL_LENGTH + 20);
        expect(text.split('\n').filter((line) => !/^(<line \d+>|.*output cut.*|)$/.test(line))).toEqual([]);
        expect(text === whole || text.includes('output cut')).toBe(true);
        expect(text.endsWith(`<line ${lines - 1}>\n`)).toBe(true);
      }),
      { seed: 1, numRuns: 30 },
    );
  });
});

describe('a command', () => {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => void vi.useRealTimers());

  function start() {
    const stream = new PassThrough({ encoding: 'utf8' });
    const actions = [];
    const run = new CommandRun({ commandLine: { value: 'make' }, read: () => stream }, '/shop', (a) => actions.push(a));
    return { stream, run, seen: () => actions.map(({ exitCode, output }) => [exitCode, output]) };
  }

  test('keeps output that arrives just after its end', async () => {
    const { stream, run, seen } = start();
    const ended = run.end(2);
    await vi.advanceTimersByTimeAsync(DRAIN_MS / 2);
    stream.end('no rule');
    await ended;
    expect(seen()).toEqual([[2, 'no rule']]);
    expect(vi.getTimerCount()).toBe(0);
  });

  test('is recorded after a bounded wait when its terminal closes and its output never ends', async () => {
    const { stream, run, seen } = start();
    stream.write('building');
    void run.end();
    await vi.advanceTimersByTimeAsync(DRAIN_MS);
    expect(seen()).toEqual([[undefined, 'building']]);
  });

  test('is recorded without an exit code when no end comes, and again when one does', async () => {
    const { stream, run, seen } = start();
    await vi.advanceTimersByTimeAsync(PATIENCE_MS);
    run.report();
    expect(seen()).toEqual([[undefined, undefined]]);
    stream.end('done');
    await run.end(0);
    expect(seen().slice(1)).toEqual([[0, 'done']]);
  });

  test('is never recorded once it is given up', async () => {
    const { stream, run, seen } = start();
    run.abandon();
    stream.end('private');
    await run.end(0);
    await vi.advanceTimersByTimeAsync(PATIENCE_MS);
    expect(seen()).toEqual([]);
  });
});
