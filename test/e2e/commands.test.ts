import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeFiles } from '../support/folders';
import { useWorkbench } from './support/launch';
import { SHOP } from './support/shop';

const editor = useWorkbench(() => ({
  files: {
    ...SHOP,
    'shop/.windsurf/rules/release.md': '---\ntrigger: manual\n---\nTag each release with its date.\n',
    'shop/src/greeting.py': Buffer.from('def greet():\n    return "\xef\xf0\xe8\xe2\xe5\xf2"\n', 'latin1'),
    'shop/src/100% $(zap) <b>.js': 'export function oddlyNamed() {}\n',
    'warehouse/src/stock.js': 'export function restockShelves() {}\n',
    'both.code-workspace': JSON.stringify({
      folders: [{ path: 'shop' }],
      settings: { 'files.encoding': 'windows1251' },
    }),
  },
  open: 'both.code-workspace',
  machineSettings: { 'flowContext.embedding.model': 'none' },
}));

const memories = () => editor.listOf('Manage Memories', 'Memories');

async function changeMemory(text: string, change: string) {
  await editor.flow('Manage Memories');
  await editor.pick(text);
  await editor.waitForTitle('Memory');
  await editor.pick(change);
}

async function firstHit(query: string) {
  await editor.flow('Search Codebase');
  await editor.waitForTitle('Search Codebase');
  await editor.input.fill(query);
  const hit = await editor.rows.first().innerText();
  await editor.page.keyboard.press('Escape');
  return hit;
}

async function chooseFile(title: string, path: string) {
  await editor.waitForTitle(title);
  await editor.rows.first().waitFor();
  await editor.input.fill(path);
  await editor.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
}

test('a memory is added, flagged as stale, edited and pinned', async () => {
  await editor.flow('Add Memory');
  await editor.answer('Add Memory', 'Invoices are numbered in src/invoices.js.');
  await editor.pick('This workspace');
  await expect.poll(memories).toContain('Stale: src/invoices.js not found');

  await changeMemory('Invoices are numbered', 'Edit');
  await editor.answer('Edit Memory', 'Invoices are numbered by the accountant.');
  await expect.poll(memories).toContain('by the accountant');
  expect(await memories()).not.toContain('Stale');

  expect(await editor.copyContext('how long does delivery take?')).not.toContain('accountant');
  await changeMemory('accountant', 'Pin');
  await editor.see('Memory pinned');
  expect(await editor.copyContext('how long does delivery take?')).toContain('accountant');
});

test('a memory is exported, removed and imported again', async () => {
  const file = join(editor.home, 'saved.json');
  await editor.flow('Export Memories');
  await chooseFile('Export Memories', file);
  await expect.poll(() => existsSync(file) && readFileSync(file, 'utf8')).toContain('accountant');

  await changeMemory('accountant', 'Remove');
  await editor.page.getByRole('dialog').getByRole('button', { name: 'Remove' }).click();
  await expect.poll(memories).not.toContain('accountant');

  await editor.flow('Import Memories');
  await chooseFile('Import Memories', file);
  await editor.see('Imported 1 new memory.');
  expect(await memories()).toMatch(/accountant[^]*Pinned/);
});

test('a pinned file is in every prompt until it is unpinned', async () => {
  await editor.openFile('src/mailer.js');
  await editor.flow('Pin File to Context');
  await editor.see('Pinned mailer.js');
  await editor.command('View: Close All Editors');
  await editor.flow('Clear Recent Actions');
  expect(await editor.copyContext('deliveryDays')).toContain('createConnection');

  await editor.flow('Unpin File');
  await editor.pick('src/mailer.js');
  await editor.see('Unpinned src/mailer.js');
  expect(await editor.copyContext('deliveryDays')).not.toContain('createConnection');
});

test('a manual rule applies once it is pinned', async () => {
  expect(await editor.copyContext('deliveryDays')).not.toContain('Tag each release');
  await editor.flow('Show Rules');
  await editor.rows.filter({ hasText: 'mention @release or pin it' }).waitFor();
  await editor.screenshot('rules');
  await editor.pick('release.md');
  await editor.pick('Put it in every prompt');
  await editor.see('Pinned the rule release');
  expect(await editor.copyContext('deliveryDays')).toContain('Tag each release');
});

test('a created rule applies to its files, and a fault in it is marked until it is mended', async () => {
  await editor.flow('Create Rule');
  await editor.answer('Create Rule', 'Python style');
  await editor.pick('For matching files');
  await editor.see('Patterns for the files');
  await editor.answer('Create Rule', '*.py');
  await editor.waitForEditor('python-style.md');
  await editor.page.keyboard.insertText('Annotate every parameter.');
  await editor.page.keyboard.press('Control+S');
  await expect.poll(() => editor.copyContext('tidy @src/greeting.py')).toContain('Annotate every parameter.');

  const squiggle = editor.page.locator('.squiggly-warning');
  await editor.replaceLine('python-style.md', 2, 'trigger: sometimes');
  await editor.page.keyboard.press('Control+S');
  await squiggle.first().waitFor();
  await editor.command('View: Focus Problems (Errors, Warnings, Infos)');
  await editor.page
    .locator('.markers-panel')
    .getByText(/sometimes/)
    .waitFor();
  await editor.screenshot('rule-diagnostics');

  writeFiles(editor.home, { 'shop/.windsurf/rules/python-style.md': '---\ntrigger: manual\n---\nAnnotate.\n' });
  await squiggle.waitFor({ state: 'detached' });
});

test('files are read in the workspace’s encoding', async () => {
  expect(await firstHit('привет')).toContain('src/greeting.py');
});

test('markup in a question or a file name stays text', async () => {
  expect(await firstHit('oddlyNamed')).toContain('src/100% $(zap) <b>.js');
  expect(await editor.showContext('<i>oddlyNamed</i> & "more"')).toContain('<i>oddlyNamed</i> & "more"');
  await editor.panel.getByRole('link', { name: 'src/100% $(zap) <b>.js' }).click();
  await editor.page.locator('.view-line', { hasText: 'oddlyNamed' }).waitFor();
});

test('a folder is searched from when it is added until it is removed', async () => {
  const setFolders = (...names: string[]) =>
    writeFiles(editor.home, { 'both.code-workspace': JSON.stringify({ folders: names.map((path) => ({ path })) }) });
  expect(await firstHit('restockShelves')).toContain('No results');
  setFolders('shop', 'warehouse');
  await expect.poll(() => firstHit('restockShelves')).toContain('warehouse/src/stock.js');
  expect(await firstHit('deliveryDays')).toContain('shop/src/shipping.js');
  setFolders('shop');
  await expect.poll(() => firstHit('restockShelves')).toContain('No results');
});

test('with no folder open, global memories still work', async () => {
  await editor.open();
  await editor.waitForStatus(/No folder is open/);
  await editor.flow('Add Memory');
  await editor.answer('Add Memory', 'I prefer tabs to spaces.');
  await editor.see('Memory saved');
  expect(await editor.copyContext('tabs or spaces?')).toContain('I prefer tabs to spaces.');
  await editor.flow('Create Rule');
  await editor.see('Open a folder first.');
});
