import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandOver } from '../support/command';
import { writeFiles } from '../support/folders';

test('a memory is added without indexing, changed, carried to another workspace and removed', () => {
  const { json, run, home } = commandOver({ 'a.ts': 'export const a = 1;' });
  const { id } = json('memory', 'add', 'Use', 'pnpm', '--pin');
  expect(run(['memory', 'add', '-'], '\uFEFFWe use pnpm.\r\n').stdout).toBe(
    `Merged with ${id}, which said the same.\n`,
  );
  expect(json('memory', 'edit', id, 'Use café').memory).toMatchObject({
    text: 'Use café',
    pinned: true,
    origin: 'cli',
  });
  expect(json('memory', 'unpin', id).memory.pinned).toBe(false);
  expect(existsSync(join(home, 'cache'))).toBe(false);

  const other = commandOver({ 'saved.json': Buffer.from(`\uFEFF${run(['memory', 'export']).stdout}`, 'utf16le') });
  expect(other.json('memory', 'import', 'saved.json')).toMatchObject({ added: 1 });
  expect(other.json('memory', 'list')).toMatchObject({ memories: [{ id, text: 'Use café' }] });
  expect(run(['memory', 'remove', id]).stdout).toBe(`Removed ${id}:\n  Use café\n`);
  expect(json('memory', 'list')).toEqual({ memories: [] });
});

test('a memory is flagged, in the list and in the prompt, once what it names has gone', () => {
  const { json, run, dir } = commandOver({ 'src/cart.ts': 'export function applyDiscount() {}' });
  json('memory', 'add', 'applyDiscount in cart.ts rounds down.');
  expect(json('memory', 'list').memories[0].stale).toEqual([]);
  rmSync(join(dir, 'src/cart.ts'));
  writeFiles(dir, { 'src/basket.ts': 'export function apply(discount) {}' });
  expect(run(['memory', 'list']).stdout).toContain('stale: applyDiscount, cart.ts not found');
  expect(json('context', 'how are discounts rounded?').prompt).toMatch(/rounds down.*stale/);
});

test.each([
  [['remove', 'nope'], 'no memory with the id "nope"'],
  [['add', ' '], 'needs some text'],
  [['import', 'gone.json'], 'no such file'],
])('memory %j is a wrong call', (args, message) => {
  const result = commandOver({}).run(['memory', ...args]);
  expect(result).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
});

test('a newer file fails the command, is named in a warning beside the prompt, and stays as it is', () => {
  const { json, run, home } = commandOver({});
  const file = join(home, 'data/memories.json');
  json('memory', 'add', '--global', 'one');
  writeFileSync(file, '{"version": 9}');
  expect(run(['memory', 'add', '--global', 'two'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('format 9'),
  });
  expect(json('context', 'hello').warnings.join()).toContain('format 9');
  expect(readFileSync(file, 'utf8')).toBe('{"version": 9}');
});
