import { expect, onTestFinished, test } from 'vitest';
import { Engine } from '../../src/engine/engine';
import { tempFolder, writeFiles } from '../support/folders';
import { commandOver } from '../support/command';
import { rule } from './support';

const FILES = {
  '.gitignore': '.windsurf/\nCLAUDE.local.md\n',
  '.codeiumignore': 'AGENTS.md\nprivate/\n',
  '.windsurf/rules/sql.md': rule('trigger: glob\nglobs: **/*.sql', 'Add a rollback.'),
  '.windsurf/rules/ship.md': rule('trigger: manual', 'Tag first.'),
  '.windsurf/rules/queues.md': rule('trigger: model_decision', '# Queue workers\nRetry twice.'),
  'CLAUDE.local.md': 'See @private/AGENTS.md',
  'private/AGENTS.md': 'Hidden plan.',
  'db/AGENTS.md': 'Name tables in the plural.',
  'db/users.sql': 'select 1;',
};
const applied = ({ rules }) => rules.filter(({ applies }) => applies).map(({ name }) => name);

test('rules says what applies to open files and a question, whatever the ignore files say', () => {
  const { json, run } = commandOver(FILES);
  const report = json('rules', '--open', 'db/users.sql', 'why is the queue slow? @ship');
  expect(applied(report)).toEqual(['queues', 'ship', 'sql', 'CLAUDE.local.md', 'db/AGENTS.md']);
  const { stdout } = run(['rules']);
  expect(stdout).toMatch(/^Applied: 1 rule\n {2}CLAUDE.local.md\n.*always on\n.*line 1: .*closed by \.codeiumignore/);
  expect(stdout).toContain('.windsurf/rules/sql.md\n    no open, mentioned or edited file matches **/*.sql');
});

test('a pinned rule reaches the prompt until it is unpinned', () => {
  const { json, run } = commandOver(FILES);
  expect(run(['rules', '--pin', 'shop'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('no rule "shop"'),
  });
  expect(json('rules', '--pin', 'Ship').pinned).toEqual(['Ship']);
  const { prompt } = json('context', 'hello');
  expect(prompt).toContain('Tag first.');
  expect(prompt).not.toContain('Hidden plan.');
  expect(applied(json('rules', '--unpin', 'ship'))).toEqual(['CLAUDE.local.md']);
  expect(run(['rules', '--unpin', 'ship'])).toMatchObject({ status: 2, stderr: expect.stringContaining('not pinned') });
});

test('a rule that is already loaded hides a secret as soon as an env file shows it to be one', async () => {
  const value = ['walnut', 'Harbour', '7391'].join('');
  const dir = tempFolder({ 'AGENTS.md': `Sign in as ${value}.` });
  const engine = new Engine({ dirs: [dir], env: { FLOWCTX_HOME: tempFolder(), FLOWCTX_EMBEDDER: 'none' } });
  onTestFinished(() => engine.close());
  const prompt = async () => (await engine.context({ query: 'hello' })).prompt;
  await prompt();
  expect(await prompt()).toContain(value);
  writeFiles(dir, { '.env': `DB_PASSWORD=${value}` });
  await engine.code.freshness.rescan();
  expect(await prompt()).not.toContain(value);
});
