import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { importsOf } from '../../src/engine/rules/imports';
import { writeFiles } from '../support/folders';
import { bookOver } from './support';

test.each([
  ['See @docs/a.md, and (@b.md).', ['docs/a.md', 'b.md']],
  ['- **@a.md#setup** @my\\ notes.md @docs\\b.md', ['a.md', 'my notes.md', 'docs/b.md']],
  ['Write to me@example.com', []],
  ['Not `@a.md` or `` ` @b.md ``, but @c.md', ['c.md']],
  ['A lone ` before @a.md', ['a.md']],
  ['````\n```\n@a.md\n```\n````\n@b.md\n~~~sh\n@c.md\n~~~', ['b.md']],
])('the imports of %j', (text, targets) => {
  expect(importsOf(text).map(({ target }) => target)).toEqual(targets);
});

test('imports are relative to the importer, and a cycle ends', async () => {
  const { select } = bookOver({ 'CLAUDE.md': '@docs/a.md', 'docs/a.md': 'A @b.md', 'docs/b.md': 'B @../CLAUDE.md' });
  expect(await select()).toMatchObject([
    { path: 'CLAUDE.md', warnings: [] },
    { path: 'docs/a.md', stable: true, reason: 'always on (imported by CLAUDE.md)' },
    { path: 'docs/b.md', stable: true, warnings: [] },
  ]);
});

test('imports go five deep, and the sixth is reported', async () => {
  const chain = [1, 2, 3, 4, 5, 6].map((n) => [`${n}.md`, `@${n + 1}.md`]);
  const decisions = await bookOver({ 'CLAUDE.md': '@1.md', ...Object.fromEntries(chain) }).select();
  expect(decisions.at(-1)).toMatchObject({ path: '5.md', warnings: [{ message: expect.stringContaining('5 deep') }] });
});

test('an imported AGENTS.md is listed and sent once', async () => {
  const { select } = bookOver({ 'CLAUDE.md': '@AGENTS.md', 'AGENTS.md': 'Use tabs.' });
  expect(await select()).toMatchObject([{ text: 'Use tabs.', applies: true }, { path: 'CLAUDE.md' }]);
});

test("an import keeps to its importer's folder, and other formats import nothing", async () => {
  const { sent } = bookOver({ 'a/CLAUDE.md': '@../x.md', 'x.md': 'x', 'AGENTS.md': '@y.md', 'y.md': 'y' });
  expect(await sent()).toEqual(['@y.md']);
  expect(await sent({ files: ['a/b.ts'] })).toEqual(['@y.md', '@../x.md', 'x']);
});

test('an imported file is taken whole, dashes and all', async () => {
  const text = '---\nname: build\non: push\n---\nname: ship';
  expect(await bookOver({ 'CLAUDE.md': '@ci.yml', 'ci.yml': text }).sent()).toEqual(['@ci.yml', text]);
});

test.each([
  ['.env', 'closed file'],
  ['docs/../.env', 'closed file'],
  ['link.md', 'closed file'],
  ['../user/notes.md', 'outside the repository'],
  ['~/notes.md', 'outside the repository'],
  ['gone.md', 'no such file'],
])('@%s is refused, with a warning on its line', async (target, why) => {
  const { dir, select } = bookOver({ 'CLAUDE.md': `Hi @alice.\n@${target}`, '.env': 'hidden', '~/notes.md': 'hidden' });
  symlinkSync('.env', join(dir, 'link.md'));
  expect(await select()).toMatchObject([{ warnings: [{ line: 2, message: expect.stringContaining(why) }] }]);
});

test("the user's own file may import from their folder, but nothing closed", async () => {
  const { sent } = bookOver({
    '~/.claude/CLAUDE.md': '@~/notes.md @~/.env',
    '~/notes.md': 'notes',
    '~/.env': 'hidden',
  });
  expect(await sent()).toEqual(['@~/notes.md @~/.env', 'notes']);
});

test('an import follows its file and the policy at once', async () => {
  const closed: string[] = [];
  const { dir, sent } = bookOver({ 'CLAUDE.md': '@plan.md' }, { closed });
  const sentAfter = async (change: () => void) => {
    await sleep(40);
    await sent();
    change();
    return sent();
  };
  expect(await sentAfter(() => writeFiles(dir, { 'plan.md': 'plan' }))).toEqual(['@plan.md', 'plan']);
  expect(await sentAfter(() => closed.push('plan.md'))).toEqual(['@plan.md']);
});
