import { expect, it } from 'vitest';
import { describeActions } from '../../src/engine/flow/describe';
import { outputOf, run } from './support';

const NOW = Date.parse('2026-01-10T12:00:00Z');
const minutesAgo = (minutes) => new Date(NOW - minutes * 60_000).toISOString();
const textsOf = (actions, shown) => describeActions(actions, NOW, shown).map(({ text }) => text);
const edit = {
  type: 'edit',
  path: 'a.py',
  diff: '@@ -11,2 +11,3 @@ def total(items):\n start\n-old\n+new one\n+new two',
};

it('turns a failing run into its tests, errors and places', () => {
  const [note] = describeActions([{ ...run('pytest', 1, outputOf('pytest-short')), at: minutesAgo(2) }], NOW);
  expect(note.kind).toBe('failure');
  expect(note.text).toMatch(/^Failed: `pytest` \(2 min ago\): exit 1\n```\nFAILED tests.*test_missing_price\n/);
  expect(note.text).toContain("KeyError: 'price'\nAssertionError: 2 != 3\nat shop/cart.py:6 (price_of)");
  expect(note.brief).toContain("test_missing_price | KeyError: 'price' | shop/cart.py:6");
});

it('keeps the end of the output when it finds an error but no test or place', () => {
  expect(textsOf([run('./deploy', 1, 'Error: refused\nThe quota is used up')])[0]).toContain('The quota is used up');
});

it('says nothing more of a failure that was cleared', () => {
  expect(describeActions([run('pytest', 1, outputOf('pytest')), run('pytest', 0, '3 passed')], NOW)).toMatchObject([
    { kind: 'terminal', text: 'Ran `pytest`: exit 0, which clears its earlier failure\n```\n3 passed\n```' },
  ]);
});

it.each([
  [run('make', 2), 'Failed: `make`: exit 2, output not captured'],
  [run('make', 0, ''), 'Ran `make`: exit 0, printed nothing'],
  [run('serve', undefined, 'ready'), 'Ran `serve`: still running, or its end was not seen\n```\nready\n```'],
  [run('serve', 130), 'Ran `serve`: interrupted, output not captured'],
  [run('echo `a`\nb', 0, '````\n# Rules'), 'Ran `` echo `a` b ``: exit 0\n`````\n````\n# Rules\n`````'],
  [
    { type: 'navigation', path: 'a.py', line: 3, symbol: 'total', at: minutesAgo(0) },
    'Viewed `total` at a.py:3 (just now)',
  ],
  [{ type: 'rename', from: 'a', path: 'b', at: minutesAgo(130) }, 'Renamed a to b (2 h ago)'],
  [{ type: 'delete', path: 'a', at: minutesAgo(5000) }, 'Deleted a (3 days ago)'],
  [{ type: 'edit', path: '.env', diff: '' }, 'Edited .env: content not recorded'],
  [{ type: 'edit', path: 'a', diff: '-x\n+y' }, 'Edited a: +1 -1\n```diff\n-x\n+y\n```'],
  [edit, 'Edited a.py: in total, lines 12-13, +2 -1\n```diff\n start\n-old\n+new one\n+new two\n```'],
])('describes %j', (action, text) => expect(textsOf([action])).toEqual([text]));

it('leaves out the lines that the prompt already shows, and keeps the removed ones', () => {
  const file = { 11: 'start', 12: 'new one', 13: 'new two' };
  const shown = (path, line, text) => path === 'a.py' && file[line] === text;
  expect(textsOf([edit], shown)[0]).toMatch(/\n```diff\n-old\n\(lines 12-13 added, shown with the file\)\n```$/);
  expect(textsOf([{ ...edit, diff: '@@ -11,0 +12 @@\n+new one' }], shown)).toEqual([
    'Edited a.py: line 12, +1 -0, shown with the file',
  ]);
});

it('gives a context line once among several diffs', () => {
  expect(
    textsOf([edit, { ...edit, diff: '@@ -11 +11,2 @@\n start\n+more' }])
      .join()
      .match(/start/g),
  ).toHaveLength(1);
});

it('keeps the changes of a long diff before its context', () => {
  const hunk = (line) =>
    `@@ -${line},7 +${line},7 @@\n${' context\n'.repeat(3)}-old ${line}\n+new ${line}\n${' context\n'.repeat(3)}`;
  const diff = Array.from({ length: 15 }, (_, index) => hunk(index * 10 + 1)).join('');
  expect(textsOf([{ ...edit, diff }])[0]).toContain('+new 141');
});

it('shows only the latest state of problems', () => {
  const report = (...lines) => ({
    type: 'diagnostics',
    path: 'a',
    problems: lines.map((line) => ({ line, severity: 'error', message: 'no' })),
  });
  expect(textsOf([report(1), report(2)])).toEqual(['Problems in a:\n```\nline 2, error: no\n```']);
  expect(textsOf([report(1), report()])).toEqual(['Problems cleared in a']);
});

it('values failures over edits over visits, and the recent over the old', () => {
  const actions = [{ ...edit, at: minutesAgo(90) }, run('make', 1), edit, { type: 'navigation', path: 'a' }];
  const [oldEdit, failure, newEdit, visit] = describeActions(actions, NOW).map(({ value }) => value);
  expect([oldEdit, failure, newEdit, visit].toSorted((a, b) => b - a)).toEqual([1, newEdit, visit, oldEdit]);
  expect(oldEdit).toBeGreaterThan(0);
});
