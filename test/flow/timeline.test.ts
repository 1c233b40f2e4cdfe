import { expect, it, onTestFinished, vi } from 'vitest';
import { currentFailures } from '../../src/engine/flow/failures';
import { Timeline } from '../../src/engine/flow/timeline';
import { Redactor } from '../../src/engine/secrets/redactor';
import { privateKey } from '../secrets/samples';
import { run, workspace } from './support';

function setUp(initial) {
  const { gate, roots } = workspace();
  const clock = { ms: 0 };
  const timeline = new Timeline(gate, roots, { now: () => clock.ms, initial });
  const type = (path, ...texts) => texts.slice(1).forEach((text, i) => timeline.recordEdit(path, texts[i], text));
  const diffs = () => timeline.actions().flatMap(({ diff }) => diff ?? []);
  return { gate, clock, timeline, type, diffs };
}

it('joins keystrokes into one diff, also across visits to other files', () => {
  const { timeline, type, clock } = setUp();
  type('a.ts', 'a\r\n', 'a\r\nb', 'a\r\nbc');
  type('b.ts', '', 'x');
  timeline.actions();
  clock.ms = 5000;
  type('a.ts', 'a\r\nbc', 'a\r\nbcd');
  expect(timeline.actions()).toEqual([
    { type: 'edit', path: 'b.ts', diff: '@@ -0,0 +1,1 @@\n+x', at: '1970-01-01T00:00:00.000Z' },
    { type: 'edit', path: 'a.ts', diff: '@@ -1,1 +1,2 @@\n a\n+bcd', at: '1970-01-01T00:00:05.000Z' },
  ]);
});

it('starts a new diff after a rest or a command', () => {
  const { timeline, type, clock, diffs } = setUp();
  type('a.ts', '1', '2');
  clock.ms = 60_000;
  type('a.ts', '2', '3');
  timeline.record(run('make', 0));
  type('a.ts', '3', '4');
  expect(diffs().map((diff) => diff.slice(-5))).toEqual(['-1\n+2', '-2\n+3', '-3\n+4']);
});

it('forgets an edit that is undone', () => {
  const { timeline, type, clock } = setUp();
  type('a.ts', 'a', 'ab');
  clock.ms = 600_000;
  type('a.ts', 'ab', 'a');
  expect(timeline.actions()).toEqual([]);
});

it('records nothing of a pause, not even within a later diff', () => {
  const { timeline, type } = setUp();
  const text = (first, last) => `${first}\n\n\n\n${last}`;
  type('a.ts', text('a', 'z'), text('b', 'z'));
  timeline.paused = true;
  type('a.ts', text('b', 'z'), text('b', 'unseen'));
  timeline.record(run('unseen', 0));
  timeline.paused = false;
  type('a.ts', text('b', 'unseen'), text('c', 'unseen'));
  expect(timeline.actions()).toHaveLength(2);
  expect(JSON.stringify(timeline.actions())).not.toContain('unseen');
});

it('keeps no text of a closed file or from the middle of a private key', () => {
  const { type, diffs } = setUp();
  const { lines, body } = privateKey();
  const key = [lines[0], ...body, ...body, ...body, lines.at(-1)];
  type('.env', 'A=1', 'A=tulip');
  type('key.ts', key.join('\n'), key.toSpliced(6, 1).join('\n'));
  expect(diffs()[0]).toBe('');
  for (const line of body) expect(diffs()[1]).not.toContain(line);
});

it('applies a later change of the gate to what it has', () => {
  const { timeline, type, gate } = setUp([run('echo', 0, 'tulip')]);
  type('a.ts', '', 'lupin');
  expect(JSON.stringify(timeline.actions())).toMatch(/tulip.*lupin/);
  Object.assign(gate, { closed: /a\.ts/, redactor: new Redactor(['tulip']) });
  expect(JSON.stringify(timeline.actions())).not.toMatch(/tulip|lupin/);
});

it('coalesces repeats, and lets the end of a command replace its start', () => {
  const { timeline } = setUp();
  const problems = [{ line: 1, severity: 'error', message: 'no' }];
  timeline.record(run('make'));
  for (const line of [1, 2, 3]) {
    timeline.record({ type: 'navigation', path: 'a.ts', line, symbol: line < 3 ? 'total' : 'tax' });
    timeline.record({ type: 'save', path: 'a.ts' });
    timeline.record({ type: 'diagnostics', path: 'a.ts', problems });
    timeline.record({ type: 'diagnostics', path: 'clean.ts', problems: [] });
  }
  timeline.record(run('make', 0));
  expect(timeline.actions()).toMatchObject([{ problems }, { line: 2 }, { line: 3 }, { type: 'save' }, { exitCode: 0 }]);
});

it('keeps the latest failure through any amount of noise', () => {
  const { timeline, type } = setUp();
  timeline.record(run('make', 2, 'broken'));
  for (let index = 0; index < 300; index++) {
    timeline.record(run(`ls ${index}`, 0));
    timeline.record({ type: 'create', path: `${index}.ts` });
    type(`${index}.ts`, '', 'x');
  }
  expect(timeline.actions()).toHaveLength(60);
  expect(currentFailures(timeline.actions())).toMatchObject([{ command: 'make' }]);
});

it.each([1, 500])('takes 100,000 edits of %i files without a diff or a timer', (files) => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const { timeline, gate } = setUp();
  const redact = vi.spyOn(gate, 'redact');
  for (let index = 0; index < 100_000; index++) timeline.recordEdit(`${index % files}.ts`, `${index}`, `${index + 1}`);
  expect(redact).not.toHaveBeenCalled();
  expect(vi.getTimerCount()).toBe(0);
  expect(timeline.actions()).toHaveLength(Math.min(files, 30));
});

it('tells listeners of changes until they leave', () => {
  const { timeline, type } = setUp();
  const listener = vi.fn();
  const leave = timeline.onChange(listener);
  type('a.ts', '', 'x');
  timeline.clear();
  expect(timeline.actions()).toEqual([]);
  leave();
  timeline.record(run('ls', 0));
  expect(listener).toHaveBeenCalledTimes(2);
});
