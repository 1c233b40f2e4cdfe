import { applyPatch } from 'diff';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { diffOfEdit } from '../../src/engine/flow/edit-diff';
import { parseHunks } from '../../src/engine/flow/hunks';

const linesOf = (diff) => parseHunks(diff).flatMap(({ lines }) => lines.map((l) => `${l.newLine}${l.sign}${l.text}`));

it('reads a git diff with CRLF', () => {
  const diff = [
    'diff --git a/a b/a',
    'index 12ab..34cd 100644',
    '--- a/a',
    '+++ b/a',
    '@@ -4,3 +5,3 @@ def total():',
    ' a',
    '',
    '-b',
    '+c',
    '\\ No newline at end of file',
    '',
  ].join('\r\n');
  expect(parseHunks(diff)).toMatchObject([{ oldStart: 4, newStart: 5, newLines: 3, heading: 'def total():' }]);
  expect(linesOf(diff)).toEqual(['5 a', '6 ', '7-b', '7+c']);
});

it.each([
  ['missing counts', '@@ -3 +3 @@\n-a\n+b', ['3-a', '3+b']],
  ['wrong counts', '@@ -3,1 +3,1 @@\n+a\n+b', ['3+a', '4+b']],
  ['a pure removal', '@@ -3,1 +2,0 @@\n-a', ['3-a']],
  ['a bare @@', '@@\n+a', ['1+a']],
  ['no @@', '--- a\n+++ b\n-a\n+b\nc', ['1-a', '1+b', '2 c']],
  ['lines that look like file names', '@@ -1 +1 @@\n--- note\n+++ i', ['1--- note', '1+++ i']],
  ['nothing', '', []],
])('reads a diff with %s', (_, diff, lines) => expect(linesOf(diff)).toEqual(lines));

it('makes diffs that apply, and numbers their lines as the new text does', () => {
  const lines = fc.array(fc.constantFrom('a', '  b', '', '- c', '@@', 'd'), { maxLength: 30, size: 'max' });
  fc.assert(
    fc.property(lines, lines, lines, lines, (head, removed, added, tail) => {
      const [before, after] = [removed, added].map((middle) => [...head, ...middle, ...tail, 'end', ''].join('\n'));
      const diff = diffOfEdit(before, after);
      expect(diff ? applyPatch(before, `${diff}\n`) : before).toBe(after);
      for (const line of parseHunks(diff).flatMap((hunk) => hunk.lines)) {
        if (line.sign !== '-') expect(after.split('\n')[line.newLine - 1]).toBe(line.text);
      }
    }),
    { seed: 1, numRuns: 300 },
  );
});

it('heads a hunk with the enclosing definition, not the branch', () => {
  const text = (value) => `class Cart:\n  def total(self):\n    if self.items:\n      return ${value}\n`;
  expect(parseHunks(diffOfEdit(text(1), text(2)))[0].heading).toBe('def total(self):');
});

it('gives the start of a rewrite that is too costly to diff', () => {
  const text = (word) => Array.from({ length: 50_000 }, (_, index) => `${word} ${index}\n`).join('');
  const diff = diffOfEdit(text('old'), text('new'));
  expect(diff).toContain('-old 39\n\\ 49960 more lines\n+new 0\n');
  expect(diff.length).toBeLessThan(1000);
});
