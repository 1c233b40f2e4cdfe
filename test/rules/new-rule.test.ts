import { expect, test } from 'vitest';
import { InputError } from '../../src/engine/errors';
import { newRuleFile } from '../../src/engine/rules/new-rule';
import { Roots } from '../../src/engine/workspace/roots';
import { tempFolder } from '../support/folders';
import { decide } from './support';

const create = (rule, files = {}) =>
  newRuleFile(new Roots([tempFolder(files)]).list[0], { trigger: 'manual', ...rule });

test.each([
  [{ trigger: 'always_on' }, {}],
  [{ trigger: 'glob', globs: ['*.{c,h}, db/**'] }, { globs: ['*.{c,h}', 'db/**'] }],
  [{ trigger: 'model_decision', description: 'Say "no": \\ #1\n---' }, { description: 'Say "no": \\ #1 ---' }],
])('a new rule reads back as it was asked for: %j', async (rule, expected) => {
  const { path, text } = create({ name: 'API style', ...rule });
  expect(await decide(path, text)).toMatchObject({
    name: 'api-style',
    trigger: rule.trigger,
    warnings: [],
    ...expected,
  });
});

test.each([
  ['../../Up.md', {}, '.windsurf/rules/up.md'],
  ['数据库', {}, '.windsurf/rules/数据库.md'],
  ['con', {}, '.windsurf/rules/con-rule.md'],
  ['a', { '.devin/rules/b.md': '' }, '.devin/rules/a.md'],
  ['a', { '.windsurf/rules': 'A file.' }, '.devin/rules/a.md'],
])('%s beside %j goes to %s', (name, files, path) => {
  expect(create({ name }, files).path).toBe(path);
});

test.each([
  [{ name: 'Style' }, 'already exists'],
  [{ name: ' / ' }, 'needs a name'],
  [{ name: 'x'.repeat(61) }, '60 characters'],
  [{ name: 'a', trigger: 'glob', globs: [' '] }, 'needs a pattern'],
  [{ name: 'a', trigger: 'model_decision' }, 'needs a description'],
  [{ name: 'a', trigger: 'often' }, 'must be one of'],
])('%j is refused', (rule, message) => {
  const attempt = () => create(rule, { '.windsurf/rules/style.md': 'Mine.' });
  expect(attempt).toThrow(InputError);
  expect(attempt).toThrow(message);
});
