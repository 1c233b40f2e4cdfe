import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { engineOn } from '../support/engine';
import { tempFolder, writeFiles, type Files } from '../support/folders';

const withText = (paths: string[]) => Object.fromEntries(paths.map((path) => [path, `content of ${path}\n`]));

/** Which of `paths` are indexed, may only be mentioned, or are closed. */
async function check(ignores: Files, expected: Record<string, 'indexed' | 'mentionable' | 'closed'>, home: Files = {}) {
  const paths = Object.keys(expected);
  const { engine, indexed } = engineOn({ ...withText(paths), ...ignores }, { home });
  const found = await indexed();
  const standing = (path: string) =>
    found.includes(path) ? 'indexed' : engine.gate.whyClosed(path) ? 'closed' : 'mentionable';
  expect(Object.fromEntries(paths.map((path) => [path, standing(path)]))).toEqual(expected);
}

describe('ignore files', () => {
  test('nested .gitignore files count from their folder, and the deeper one wins', () =>
    check(
      { '.gitignore': 'build/\n*.tmp\n', '[id]/.gitignore': '!build/\n/local.ts\n' },
      {
        'build/a.ts': 'mentionable',
        '[id]/build/a.ts': 'indexed',
        '[id]/build/a.tmp': 'mentionable',
        '[id]/local.ts': 'mentionable',
        'local.ts': 'indexed',
      },
    ));

  test.each(['.codeiumignore', '.devinignore', '.windsurfignore', '.CodeiumIgnore'])(
    '%s closes, at any depth',
    (name) =>
      check(
        { [name]: 'secret/\n', [`app/${name}`]: 'x.ts' },
        { 'secret/a.ts': 'closed', 'app/x.ts': 'closed', 'x.ts': 'indexed' },
      ),
  );

  test('the last match wins', () =>
    check(
      { '.codeiumignore': '*.sql\n!keep*.sql\nkeep-not.sql\n' },
      { 'a.sql': 'closed', 'keep.sql': 'indexed', 'keep-not.sql': 'closed' },
    ));

  test('one file cannot reopen what its sibling closes', () =>
    check({ '.codeiumignore': '!a.ts', '.devinignore': 'a.ts' }, { 'a.ts': 'closed' }));

  test.each(['!node_modules/pkg', '!node_modules/pkg/', '!node_modules/pkg/**', '!/node_modules/pkg/**/*.js'])(
    '%s reopens that package alone',
    (line) =>
      check(
        { '.gitignore': 'node_modules\ndist\n', '.codeiumignore': line },
        {
          'node_modules/pkg/dist/a.js': 'indexed',
          'node_modules/other/a.js': 'mentionable',
          'dist/a.js': 'mentionable',
        },
      ),
  );

  test('a bare pattern does not reach into a closed folder, but a path does', () =>
    check(
      { '.codeiumignore': 'vault/\n!*.md\n!vault/open.md\n' },
      { 'vault/a.md': 'closed', 'vault/open.md': 'indexed', 'vault/b.ts': 'closed' },
    ));

  test('`!*` opens all but the listed paths and the secrets, with a warning', async () => {
    const ignores = { '.gitignore': 'out/\n.env\n', '.codeiumignore': '!*\nprivate/\n' };
    await check(ignores, {
      'out/a.ts': 'indexed',
      'private/a.ts': 'closed',
      '.env': 'closed',
      'node_modules/a/a.js': 'mentionable',
    });
    expect((await engineOn(ignores).engine.status()).warnings).toEqual([
      expect.stringContaining('exposes git-ignored files'),
    ]);
  });

  test('nothing reopens what the global file closes', () =>
    check(
      { '.gitignore': 'plan.md', '.codeiumignore': '!plan.md\n!customers/list.csv\n!*.dump\n' },
      { 'plan.md': 'indexed', 'customers/list.csv': 'closed', 'db.dump': 'closed' },
      { '.codeium/.codeiumignore': 'customers/\n*.dump\n' },
    ));

  const text = '# données privées\r\n  Secret/ \r\nconfig\\keys\r\n./café.ts';
  test.each([
    ['UTF-8 with a mark', Buffer.from(`\uFEFF${text}`)],
    ['UTF-16', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['Windows-1252', Buffer.from(text, 'latin1')],
    ['CR line ends', Buffer.from(text.replaceAll('\n', ''))],
  ])('as saved in %s, with no final line end', (_, bytes) =>
    check(
      { '.codeiumignore': bytes },
      { 'secret/a.ts': 'closed', 'config/keys/a.ts': 'closed', 'cafe\u0301.ts': 'closed', 'a.ts': 'indexed' },
    ),
  );

  test('a closing line may have a comment, quotes or braces', () =>
    check(
      { '.codeiumignore': 'pay.md  # salaries\n"./my notes/"\n*.{csv, tsv}\nissue #1.md\n' },
      {
        'pay.md': 'closed',
        'my notes/a.md': 'closed',
        'a.csv': 'closed',
        'a.tsv': 'closed',
        'issue #1.md': 'closed',
        'a.md': 'indexed',
      },
    ));

  test('configuration is read though an ignore file hides it from the model', async () => {
    const { engine, ask } = engineOn({
      '.codeiumignore': '.windsurf/\n',
      '.windsurf/hooks.json': '{"hooks":{}}',
      '.windsurf/rules/a.md': 'Use tabs.',
    });
    expect(engine.gate.whyClosed('.windsurf/hooks.json')).toBe('closed by .codeiumignore');
    expect((await ask('hooks')).prompt).toContain('Use tabs.');
  });

  test('a folder inside a repository obeys the ignore files above it', async () => {
    const top = tempFolder({
      '.git/HEAD': '',
      '.gitignore': 'out/',
      '.codeiumignore': 'app/keys.ts',
      ...withText(['app/out/a.ts', 'app/keys.ts', 'app/b.ts']),
    });
    expect(await engineOn({}, { dirs: [join(top, 'app')] }).indexed()).toEqual(['b.ts']);
    expect(await engineOn({}, { dirs: [join(top, 'app/out')] }).indexed()).toEqual(['a.ts']);
  });

  test('a repository inside a closed folder is absent from search, reads and listings', async () => {
    const { ask, find } = engineOn({
      '.codeiumignore': 'deps/',
      'deps/lib/.git/HEAD': '',
      'deps/lib/.codeiumignore': '!*',
      'deps/lib/zebra.py': 'okapi = 1',
      'a.py': 'b = 1',
    });
    expect(await find('okapi')).toEqual([]);
    expect((await ask('@codebase @deps/lib what is here?')).prompt).not.toMatch(/zebra|okapi/);
    expect((await ask('@deps/lib/zebra.py')).prompt).not.toContain('okapi');
  });
});

describe('secrets', () => {
  test('env files and keys are closed unless reopened by name; templates are not', () =>
    check(
      { '.codeiumignore': '!config/**\n!.env.shared\n' },
      {
        '.env': 'closed',
        '.ENV.Local': 'closed',
        'config/prod.env': 'closed',
        id_ed25519: 'closed',
        'tls/a.key': 'closed',
        '.git/config': 'closed',
        '.env.example': 'indexed',
        '.env.shared': 'indexed',
        'id_rsa.pub': 'indexed',
        'src/env.ts': 'indexed',
      },
    ));

  test('copies of env files and keys are closed too; code that is named after them is not', () =>
    check(
      {},
      {
        '.env copy': 'closed',
        '.env (1)': 'closed',
        '.env2': 'closed',
        '#.env#': 'closed',
        'env.local': 'closed',
        'prod.env.backup': 'closed',
        'server.key.bak': 'closed',
        '.netrc.old': 'closed',
        '.env.example copy': 'indexed',
        'id_rsa_loader.py': 'indexed',
        'env.local.ts': 'indexed',
      },
    ));

  test('a git-ignored file can be mentioned; a closed one is refused with the reason', async () => {
    const { ask } = engineOn({
      '.gitignore': 'plan.md',
      '.codeiumignore': 'pay.md',
      'plan.md': 'Ship on Friday.',
      'pay.md': 'Salaries.',
    });
    const { prompt, dropped, warnings } = await ask('compare @plan.md with @pay.md');
    expect(prompt).toContain('Ship on Friday.');
    expect(prompt).not.toContain('Salaries');
    expect(dropped).toContainEqual({
      source: 'mention',
      path: 'pay.md',
      tokens: 0,
      reason: 'closed by .codeiumignore',
    });
    expect(warnings).toEqual(['@pay.md is left out: closed by .codeiumignore.']);
  });

  test('links and `..` are followed to the real path', async () => {
    const outside = tempFolder({ 'notes.txt': 'walrus' });
    const { dir, ask, skipped } = engineOn({
      '.codeiumignore': 'vault/',
      'vault/a.txt': 'walrus',
      'src/ok.txt': 'fine',
    });
    symlinkSync(join(dir, 'vault/a.txt'), join(dir, 'alias.txt'));
    symlinkSync(join(dir, 'vault'), join(dir, 'door'));
    symlinkSync(outside, join(dir, 'out'));
    for (const path of [
      'alias.txt',
      'door/a.txt',
      'src/../vault/a.txt',
      'src\\..\\vault\\a.txt',
      'out/notes.txt',
      join(outside, 'notes.txt'),
    ]) {
      const actions = [{ type: 'edit' as const, path, diff: '@@ -1 +1 @@\n-x\n+walrus' }];
      const { prompt, dropped } = await ask(`read @${path}`, { open: [{ path }], actions });
      expect(prompt, path).not.toContain('walrus');
      expect(
        dropped.map(({ source }) => source),
        path,
      ).toEqual(['open', 'mention']);
    }
    expect(await skipped()).toMatchObject({
      'alias.txt': 'a link to vault/a.txt',
      out: 'a link that leads outside the workspace',
    });
  });

  test('the values of an env file that is open, edited, printed and copied reach no prompt, log or stored file', async () => {
    const [saved, typed] = ['plum', 'pear'].map((fruit) => `${fruit}-orchard-${7 * 1361}`);
    const logged: string[] = [];
    const files = { 'api/.env': `DB_PASSWORD=${saved}\n`, 'api/db.py': `connect("${saved}")\n` };
    const { engine, dir, user } = engineOn(files, { log: (line) => logged.push(line) });
    await engine.start();
    engine.editor.opened(join(dir, 'api/.env'), files['api/.env']);
    engine.editor.setOpenFiles([{ path: 'api/.env' }, { path: 'api/db.py' }]);
    engine.editor.changed('api/.env', `DB_PASSWORD=${typed}\n`);
    engine.editor.record({ type: 'terminal', command: 'cat api/.env', exitCode: 0, output: files['api/.env'] });
    engine.editor.record({
      type: 'terminal',
      command: 'python api/db.py',
      exitCode: 1,
      output: `cannot log in with ${typed} or ${saved}`,
    });
    await engine.memories.add(`To connect, use ${saved}`, { origin: 'test' });
    const result = await engine.context({ query: 'why does connect fail?' });
    const hits = await engine.search({ query: 'connect' });
    await engine.close();

    const stored = readdirSync(user, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
    expect(stored.length).toBeGreaterThanOrEqual(3);
    const everything = [
      JSON.stringify([result, hits, logged]),
      ...stored.map((entry) => readFileSync(join(entry.parentPath, entry.name), 'latin1')),
    ];
    expect(everything.join()).not.toContain('orchard');
    expect(result.items.find(({ path }) => path === 'api/db.py')?.reason).toContain('secrets redacted');
  });
});

test('two roots with the same paths: both files can be mentioned, and each rule keeps to its root', async () => {
  const top = tempFolder();
  for (const name of ['web', 'api'])
    writeFiles(join(top, name), { 'src/a.ts': `export const ${name}Port = 1;`, '.windsurfrules': `Rule of ${name}.` });
  const { ask } = engineOn({}, { dirs: [join(top, 'web'), join(top, 'api')] });
  const both = await ask('compare @web/src/a.ts and @api/src/a.ts');
  expect(
    both.items
      .filter(({ source }) => source === 'mention')
      .map(({ path }) => path)
      .sort(),
  ).toEqual(['api/src/a.ts', 'web/src/a.ts']);
  const one = await ask('explain', { open: [{ path: 'api/src/a.ts' }] });
  expect(one.prompt).toContain('Rule of api.');
  expect(one.prompt).not.toContain('Rule of web.');
});
