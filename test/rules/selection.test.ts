import { describe, expect, test } from 'vitest';
import { GlobSet } from '../../src/engine/rules/globs';
import { bookOver, decide, rule } from './support';

const FILE = '.windsurf/rules/style.md';

describe('globs', () => {
  test.each([
    ['*.ts', 'a/b/c.ts', 'a/b/c.tsx'],
    ['**/*.go', 'main.go', 'main.go.txt'],
    ['.ts, .tsx', 'src/a.tsx', 'src/a.js'],
    ['**.go', 'a/main.go', 'a/main.c'],
    ['**/*.{c,h}', 'a/b.h', 'a/b.m'],
    ['*.{c, h}', 'a/b.h', 'a/b.m'],
    ['db/**/*.py', 'db/a.py', 'x/db/a.py'],
    ['./src/*.ts', 'src/a.ts', 'src/x/a.ts'],
    ['/a.ts', 'a.ts', 'src/a.ts'],
    ['src\\**\\*.cs', 'src/a/B.cs', 'lib/B.cs'],
    ['src/api/', 'src/api/v1/a.ts', 'src/apis/a.ts'],
    ['Dockerfile', 'ops/dockerfile', 'ops/Dockerfile.md'],
    ['*.yml', '.github/.ci.YML', 'yml'],
    ['app/(shop)/[id]/**', 'app/(shop)/[id]/page.tsx', 'app/shop/[id]/page.tsx'],
    ['*.(js|jsx)', 'a.jsx', 'a.json'],
    ['café/**', 'cafe\u0301/a.ts', 'cafe/a.ts'],
    ['*.ts, !*.test.ts', 'a.ts', 'a.test.ts'],
    ['!docs/**', 'a.ts', 'docs/a.md'],
  ])('%s takes %s and leaves %s', async (globs, taken, left) => {
    const { select } = bookOver({ [FILE]: rule(`trigger: glob\nglobs: ${globs}`) });
    expect(await select({ files: [left, taken] })).toMatchObject([
      { applies: true, stable: false, reason: expect.stringContaining(`${taken} matches`), warnings: [] },
    ]);
    expect(await select({ files: [left] })).toMatchObject([{ applies: false }]);
  });

  test('a Windows path matches', async () => {
    expect(await decide(FILE, rule('globs: src/*.ts'), { files: ['src\\a.ts'] })).toMatchObject({ applies: true });
  });

  test('a pattern that backtracks without end is given up, and the others go on', async () => {
    const text = rule(`trigger: glob\nglobs: ${'*a'.repeat(20)}*b, *.ts`);
    expect(await decide(FILE, text, { files: [`${'a'.repeat(100)}.ts`] })).toMatchObject({
      applies: true,
      warnings: [{ line: 3, message: expect.stringContaining('takes too long') }],
    });
  });

  test.each(['*.{c,h', 'x'.repeat(1001)])('an unusable pattern is reported (%#)', (glob) => {
    expect(new GlobSet([glob]).problems).toEqual([expect.stringContaining('not valid')]);
  });

  test('global patterns start at the root', async () => {
    const decision = await decide('~/.claude/rules/a.md', rule('paths: src/**'), { files: ['src/a.ts'] });
    expect(decision.applies).toBe(true);
  });
});

describe('model decision', () => {
  const described = (description: string, body: string) =>
    rule(`trigger: model_decision\ndescription: ${description}`, body);
  const files = {
    '.windsurf/rules/a.md': described('Use this rule when writing or changing database migrations', 'migrations'),
    '.windsurf/rules/b.md': described('Guidelines for adding code to React components and hooks', 'react'),
    '.windsurf/rules/c.md': described('数据库迁移的规则', 'chinese'),
    '.windsurf/rules/releases.md': described('How we ship', 'release'),
  };

  test.each([
    ['How do I write a migration for the orders table?', ['migrations']],
    ['why does this component render twice', ['react']],
    ['cut a release', ['release']],
    ['如何添加数据库迁移？', ['chinese']],
    ['When should I use this code?', []],
    ['add a function to the parser', []],
    ['', []],
  ])('%j brings %j', async (query, expected) => {
    expect(await bookOver(files).sent({ query })).toEqual(expected);
  });

  test('a description is offered only while its body is not sent', async () => {
    const [migrations, react] = await bookOver(files).select({ query: 'add a migration' });
    expect(migrations).toMatchObject({
      applies: true,
      offered: false,
      stable: false,
      reason: expect.stringContaining('"migration"'),
    });
    expect(react).toMatchObject({ applies: false, offered: true });
  });

  test('the trigger decides, not the globs beside it', async () => {
    const text = rule('trigger: model_decision\ndescription: Queues\nglobs: *.c');
    expect(await decide(FILE, text, { files: ['a.c'] })).toMatchObject({ applies: false, offered: true });
  });

  test.each([
    [0.05, 0.5],
    [0.75, 0.88],
  ])('meaning counts, on a scale where unrelated texts get %d', async (far, near) => {
    const similarities = async (texts: string[]) => texts.map((text) => (text.includes('database') ? near : far));
    expect(await bookOver(files).sent({ query: 'rename a column', similarities })).toEqual(['migrations']);
  });

  test('a failing model leaves the words', async () => {
    const similarities = () => Promise.reject(new Error('gone'));
    expect(await bookOver(files).sent({ query: 'add a migration', similarities })).toEqual(['migrations']);
  });
});

describe('manual', () => {
  const path = '.windsurf/rules/team/API Style.md';

  test.each(['api-style', '@API_Style', 'API Style.md', 'team/api-style', path])('is called by %s', async (name) => {
    const { book, select } = bookOver({ [path]: rule('trigger: manual') });
    expect(book.has(name)).toBe(true);
    expect(await select({ named: [name] })).toMatchObject([{ name: 'API Style', applies: true, stable: false }]);
  });

  test('waits otherwise, and says how to call it', async () => {
    const { book, select } = bookOver({ [path]: rule('trigger: manual') });
    expect(book.has('api')).toBe(false);
    expect(await select({ query: 'API style', named: ['api'] })).toMatchObject([
      { applies: false, offered: false, reason: 'manual: mention @API-Style or pin it' },
    ]);
  });

  test('a *_rules.md file is manual and can be pinned', async () => {
    const { select } = bookOver({ '.windsurf/backend_rules.md': 'Text.' });
    expect(await select()).toMatchObject([{ name: 'backend_rules', trigger: 'manual', applies: false }]);
    expect(await select({ pinned: ['backend_rules'] })).toMatchObject([{ applies: true, reason: 'pinned' }]);
  });

  test('any rule can be named, and an always-on one stays stable', async () => {
    expect(await decide(FILE, rule('globs: *.c'), { named: ['style'] })).toMatchObject({ applies: true });
    expect(await decide(FILE, 'Text.', { named: ['style'] })).toMatchObject({ stable: true });
  });
});

describe('sibling formats', () => {
  const [cursor, claude, cline] = ['.cursor/rules/a.mdc', '.claude/rules/a.md', '.clinerules/a.md'];
  const copilot = '.github/instructions/web/a.instructions.md';

  test.each([
    [cursor, rule('description: Queues\nglobs: *.py\nalwaysApply: true'), 'always_on', true],
    [cursor, rule('description: Queues\nglobs: *.c\nalwaysApply: false'), 'glob', true],
    [cursor, rule('globs: *'), 'glob', true],
    [cursor, rule('globs: ["*.py"]'), 'glob', false],
    [cursor, rule('description: Queues: how\nglobs: ""\nalwaysApply: false'), 'model_decision', false],
    [cursor, rule('description: ""\nglobs: ""\nalwaysApply: false'), 'manual', false],
    [cursor, 'Text.', 'manual', false],
    [claude, rule('paths:\n  - "src/**/*.{c,h}"'), 'glob', true],
    [claude, rule('description: Queues'), 'always_on', true],
    [copilot, rule('applyTo: "**"'), 'always_on', true],
    [copilot, rule("applyTo: '**/*.py, **/*.{c,h}'"), 'glob', true],
    [copilot, rule('applyTo: lib/**'), 'glob', false],
    [copilot, rule('name: Web\ndescription: Queues'), 'model_decision', false],
    [copilot, 'Text.', 'manual', false],
    [cline, rule('paths:\n  - "src/**"\n  - "*.py"'), 'glob', true],
    [cline, rule('paths: ["*.py"]'), 'glob', false],
    [cline, rule('paths: []'), 'manual', false],
    [cline, rule('paths: ["*.py"'), 'always_on', true],
    [cline, rule('paths: *.py'), 'always_on', true],
    ['AGENTS.md', rule('trigger: manual'), 'always_on', true],
  ])('%s with %j is %s', async (path, text, trigger, applies) => {
    expect(await decide(path, text, { files: ['src/a.c'] })).toMatchObject({ trigger, applies });
  });

  test("a Copilot rule answers to its stem and its header's name", () => {
    const { book } = bookOver({ [copilot]: rule('name: Web style') });
    expect([book.has('a'), book.has('web-style')]).toEqual([true, true]);
  });
});

describe('folders and roots', () => {
  test.each(['AGENTS.md', 'CLAUDE.md'])('a nested %s applies with its parents, to its folder', async (name) => {
    const { sent, select } = bookOver({ [name]: 'top', [`a/${name}`]: 'a', [`a/b/${name}`]: 'b' });
    expect(await sent()).toEqual(['top']);
    expect(await sent({ files: ['ab/x.ts'] })).toEqual(['top']);
    expect(await sent({ files: ['a'] })).toEqual(['top', 'a']);
    expect(await sent({ files: ['a/b/x.ts'] })).toEqual(['top', 'a', 'b']);
    expect((await select({ files: ['a/x.ts'] }))[1]).toMatchObject({
      trigger: 'glob',
      globs: ['a/**'],
      folder: 'a/',
      stable: false,
    });
  });

  test.each(['src/*.ts', 'pkg/src/*.ts', '*.ts'])("a nested rule's %s keeps to its folder", async (glob) => {
    const { sent } = bookOver({ 'pkg/.windsurf/rules/a.md': rule(`globs: ${glob}`) });
    expect(await sent({ files: ['pkg/src/a.ts'] })).toEqual(['Body.']);
    expect(await sent({ files: ['src/a.ts'] })).toEqual([]);
  });

  test("a parent's patterns start at the parent", async () => {
    const files = {
      '.git/HEAD': '',
      'app/x': '',
      [FILE]: rule('globs: app/src/**', 'app'),
      '.cursor/rules/b.mdc': rule('globs: src/**'),
    };
    expect(await bookOver(files, { roots: ['app'] }).sent({ files: ['src/a.ts'] })).toEqual(['app']);
  });

  test('each rule keeps to its root', async () => {
    const files = ['one', 'two'].flatMap((root) => [
      [`${root}/.windsurfrules`, `${root} always`],
      [`${root}/.windsurf/rules/glob.md`, rule('globs: src/*.ts', `${root} glob`)],
      [`${root}/.windsurf/rules/named.md`, rule('trigger: manual', `${root} named`)],
    ]);
    const { sent, select } = bookOver(Object.fromEntries(files), { roots: ['one', 'two'] });
    expect(await sent({ files: ['two/src/a.ts'], named: ['named'] })).toEqual(['two always', 'two glob', 'two named']);
    expect((await select()).filter(({ applies }) => applies)).toMatchObject([
      { text: 'one always', folder: 'one/', stable: false },
      { text: 'two always', folder: 'two/', stable: false },
    ]);
  });

  test('a file that two roots lead to is listed once, by its shortest path', async () => {
    const files = { '.git/HEAD': '', 'AGENTS.md': 'top', 'one/x': '', 'two/deep/x': '' };
    expect(await bookOver(files, { roots: ['two/deep', 'one'] }).select()).toMatchObject([
      { path: 'one/../AGENTS.md', stable: true },
    ]);
    expect(await bookOver(files, { roots: ['one', '.'] }).select()).toMatchObject([{ path: 'work/AGENTS.md' }]);
  });

  test('the same text is sent once, and the stable copy is the one', async () => {
    const { select } = bookOver({
      [FILE]: rule('globs: *.c', 'Use tabs.\nAlways.'),
      '.cursorrules': 'Use  tabs.\r\n\r\nAlways.',
    });
    expect(await select({ files: ['a.c'] })).toMatchObject([
      { applies: false, reason: expect.stringContaining('same text as .cursorrules') },
      { applies: true, stable: true },
    ]);
  });

  test('a copy that does not apply does not hide one that does', async () => {
    const { sent } = bookOver({ 'a/AGENTS.md': 'same', 'b/AGENTS.md': 'same' });
    expect(await sent({ files: ['b/x.ts'] })).toEqual(['same']);
  });
});
