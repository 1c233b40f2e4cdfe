import { mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { isRuleEntry, isRuleFile } from '../../src/engine/rules/paths';
import { writeFiles } from '../support/folders';
import { bookOver, decide, rule } from './support';

describe('places', () => {
  test.each([
    '.windsurfrules',
    '.windsurf/rules',
    '.windsurf/rules.md',
    '.windsurf/global_rules.md',
    '.windsurf/rules/a.md',
    '.windsurf/rules/team/deep/a.md',
    '.Windsurf/Rules/STYLE.MD',
    '.windsurf/rules/règles générales.md',
    '.devin/rules/a.md',
    '.devin/rules.md',
    'pkg/.windsurf/rules/a.md',
    'AGENTS.md',
    'agents.md',
    'AGENT.md',
    'AGENTS.local.md',
    '.cursorrules',
    'CLAUDE.md',
    '.claude/CLAUDE.md',
    'CLAUDE.local.md',
    '.claude/rules/team/a.md',
    '.github/copilot-instructions.md',
    '.clinerules',
    '.clinerules/a.md',
    '.clinerules/a.txt',
  ])('%s without a header is always on', async (path) => {
    expect(await decide(path, 'Use tabs.\n')).toMatchObject({
      path,
      scope: 'workspace',
      trigger: 'always_on',
      applies: true,
      stable: true,
      text: 'Use tabs.',
      reason: expect.stringContaining('always on'),
    });
    expect(isRuleFile(path)).toBe(true);
  });

  test.each([
    '~/.codeium/windsurf/memories/global_rules.md',
    '~/.devin/rules/a.md',
    '~/.claude/CLAUDE.md',
    '~/.claude/rules/a.md',
    '~/Documents/Cline/Rules/a.md',
  ])('%s is global', async (path) => {
    expect(await decide(path, 'Use tabs.')).toMatchObject({ path, scope: 'global', applies: true, stable: true });
  });

  test.each([
    '.windsurf/rules/.DS_Store',
    '.windsurf/rules/desktop.ini',
    '.windsurf/rules/x.md.swp',
    '.windsurf/rules/._x.md',
    '.windsurf/rules/x.md~',
    '.windsurf/workflows/ship.md',
    '.clinerules/workflows/ship.md',
    '.clinerules/hooks/start.md',
    '.github/workflows/ci.yml',
    '.claude/commands/ship.md',
    'docs/agent.md',
    'rules/a.md',
  ])('%s is no rule', async (path) => {
    expect(await bookOver({ [path]: 'Text.' }).select()).toEqual([]);
    expect(isRuleFile(path)).toBe(false);
  });

  test('the walker is told of rule files and their folders only', () => {
    const paths = ['a/.Cursor', 'a/b/Claude.MD', '.github', 'src', 'a/my-agents.md', '.github/workflows'];
    expect(paths.map(isRuleEntry)).toEqual([true, true, true, false, false, false]);
  });

  test('the order is system, global, parents, root, subfolders', async () => {
    const { select } = bookOver(
      {
        '.git/HEAD': '',
        'app/src/AGENTS.md': '6',
        'app/AGENTS.md': '5',
        'app/.windsurfrules': '4',
        '.windsurf/rules/a.md': '3',
        '~/.codeium/windsurf/memories/global_rules.md': '2',
        '/windsurf/rules/a.md': '1',
      },
      { roots: ['app'] },
    );
    const decisions = await select({ files: ['src/a.ts'] });
    expect(decisions.map(({ text, applies }) => applies && text).join('')).toBe('123456');
    expect(decisions[0].scope).toBe('system');
    expect(decisions[2].path).toBe('../.windsurf/rules/a.md');
  });

  test('parents count as far as the git root, and not at all without one', async () => {
    const files = { 'AGENTS.md': 'outside', 'repo/AGENTS.md': 'top', 'repo/app/AGENTS.md': 'app' };
    expect(await bookOver({ ...files, 'repo/.git': 'gitdir: x' }, { roots: ['repo/app'] }).sent()).toEqual([
      'top',
      'app',
    ]);
    expect(await bookOver(files, { roots: ['repo/app'] }).sent()).toEqual(['app']);
  });

  test('.devin wins by name, and the rest are merged', async () => {
    const { select, sent } = bookOver({
      '/devin/rules/a.md': 'system new',
      '/windsurf/rules/a.md': 'system old',
      '.devin/rules/a.md': 'new',
      '.windsurf/rules/A.md': 'old',
      '.windsurf/rules/b.md': 'other',
    });
    expect(await sent({ named: ['a'] })).toEqual(['system new', 'new', 'other']);
    expect((await select()).find(({ text }) => text === 'old').reason).toContain('.devin/rules/a.md has the same name');
  });

  test('rules load whatever the ignore files say', async () => {
    const { sent } = bookOver({ '.windsurf/rules/a.md': 'a', 'CLAUDE.local.md': 'b' }, { closed: ['.md'] });
    expect(await sent()).toEqual(['a', 'b']);
  });
});

describe('nothing is cut or skipped silently', () => {
  test.each([
    ['.windsurfrules', ' \n', 'empty'],
    ['.windsurf/rules/a.md', rule('trigger: always_on', ''), 'empty'],
    ['.windsurf/rules/a.json', '{}', 'end in .md'],
    ['.github/instructions/a.md', 'Text.', 'end in .instructions.md'],
    ['.windsurf/rules/a.md', new Uint8Array([0, 0, 0, 1, 2, 0, 9]), 'not text'],
    ['AGENTS.md', 'x'.repeat(1_000_001), 'larger than 1 MB'],
    [`.windsurf/rules/${'d/'.repeat(11)}a.md`, 'Text.', 'more than 10 folders deep'],
  ])('case %#: %s', async (path, content, reason) => {
    expect(await decide(path, content, { named: ['a'] })).toMatchObject({
      applies: false,
      offered: false,
      reason: expect.stringContaining(reason),
    });
  });

  test.each([
    ['.windsurf/rules/a.md', 12_001],
    ['.windsurf/rules', 22_000],
    ['~/.codeium/windsurf/memories/global_rules.md', 6001],
  ])('%s with %d characters is loaded whole, with a warning', async (path, length) => {
    const text = 'x'.repeat(length);
    expect(await decide(path, text)).toMatchObject({ applies: true, text, warnings: [{ line: 1 }] });
  });

  test('a rules file that holds JSON is one rule', async () => {
    expect(await decide('.windsurf/rules', '{"tabs": true}')).toMatchObject({ applies: true, text: '{"tabs": true}' });
  });

  test('a folder with too many files says so', async () => {
    const files = Array.from({ length: 1005 }, (_, i) => [`.windsurf/rules/${i}.md`, `Rule ${i}.`]);
    const decisions = await bookOver(Object.fromEntries(files)).select();
    expect(decisions.filter(({ applies }) => applies)).toHaveLength(1000);
    expect(decisions.at(-1).reason).toContain('only the first 1000 files');
  });

  test('a secret is redacted, and its line is named', async () => {
    const token = ['ghp', 'aB3dE5fG7hJ9kL1mN2pQ4rS6tU8vW0xY2zA4'].join('_');
    const decision = await decide('AGENTS.md', `One.\nPush with ${token}.`);
    expect(decision).toMatchObject({ applies: true, redactions: 1, warnings: [{ line: 2 }] });
    expect(JSON.stringify(decision)).not.toContain(token);
  });
});

describe('links', () => {
  test('a link within the repository is followed, and its text is sent once', async () => {
    const { dir, select } = bookOver({ 'AGENTS.md': 'a', 'docs/rules/b.md': 'b' });
    symlinkSync('AGENTS.md', join(dir, 'CLAUDE.md'));
    mkdirSync(join(dir, '.windsurf'));
    symlinkSync('../docs/rules', join(dir, '.windsurf/rules'));
    expect(await select()).toMatchObject([
      { text: 'b', applies: true },
      { text: 'a', applies: true },
      { path: 'CLAUDE.md', applies: false, reason: expect.stringContaining('same text as AGENTS.md') },
    ]);
  });

  test.each([
    ['AGENTS.md', '.env', 'closed file'],
    ['AGENTS.md', '../user/notes/rules/a.md', 'outside the repository'],
    ['.clinerules', '../user/notes', 'outside the repository'],
    ['.windsurf', '../user/notes', 'outside the repository'],
    ['.clinerules', 'private', 'closed file'],
    ['AGENTS.md', 'gone.md', 'leads nowhere'],
    ['AGENTS.md', 'AGENTS.md', 'leads nowhere'],
  ])('%s → %s is refused', async (link, target, reason) => {
    const files = { '.env': 'hidden', '~/notes/rules/a.md': 'hidden', 'private/plan.md': 'hidden' };
    const { dir, select } = bookOver(files, { closed: ['private/plan.md'] });
    symlinkSync(target, join(dir, link));
    expect(await select()).toMatchObject([{ applies: false, text: '', reason: expect.stringContaining(reason) }]);
  });

  test.each(['.', '..', '../..'])('a link to %s ends the walk', async (target) => {
    const { dir, select } = bookOver({ '.windsurf/rules/a.md': 'a', 'README.md': 'readme' });
    symlinkSync(target, join(dir, '.windsurf/rules/loop'));
    expect(await select()).toMatchObject([{ text: 'a' }, { reason: expect.stringContaining('leads back') }]);
  });

  test("the user's own rules may be links to anywhere that is not closed", async () => {
    const { top, sent } = bookOver({ '~/dotfiles/claude.md': 'mine', '~/.claude/settings.json': '{}' });
    symlinkSync('../dotfiles/claude.md', join(top, 'user/.claude/CLAUDE.md'));
    expect(await sent()).toEqual(['mine']);
  });
});

describe.each([0, 40])('edits apply at once, after a rest of %d ms', (rest) => {
  test('changing, replacing, adding and removing', async () => {
    const { dir, top, sent } = bookOver({ '.windsurf/rules/a.md': 'v1' });
    const file = join(dir, '.windsurf/rules/a.md');
    const steps = [
      [() => writeFileSync(file, 'v2'), ['v2']],
      [() => (writeFileSync(`${file}.tmp`, 'v3'), renameSync(`${file}.tmp`, file)), ['v3']],
      [() => writeFiles(dir, { '.windsurf/rules/sub/b.md': 'b' }), ['v3', 'b']],
      [() => writeFiles(dir, { 'AGENTS.md': 'c' }), ['v3', 'b', 'c']],
      [() => writeFiles(top, { 'user/.claude/CLAUDE.md': 'g' }), ['g', 'v3', 'b', 'c']],
      [() => rmSync(join(dir, '.windsurf'), { recursive: true }), ['g', 'c']],
    ];
    for (const [change, expected] of steps) {
      await sleep(rest);
      await sent();
      change();
      expect(await sent()).toEqual(expected);
    }
  });
});
