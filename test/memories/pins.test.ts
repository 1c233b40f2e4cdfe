import { join } from 'node:path';
import { expect, test } from 'vitest';
import { InputError } from '../../src/engine/errors';
import { Pins } from '../../src/engine/pins';
import { Roots } from '../../src/engine/workspace/roots';
import { tempFolder } from '../support/folders';

function workspace() {
  const top = tempFolder({ 'one/a.ts': '', 'two/a.ts': '' });
  const locations = { home: join(top, 'home'), models: top, user: top };
  return (...names: string[]) => new Pins({ roots: new Roots(names.map((name) => join(top, name))), locations });
}

test('pins persist, once each, however they are spelled', async () => {
  const open = workspace();
  const pins = open('one');
  await Promise.all([
    pins.set('file', 'src/a.ts', true),
    pins.set('file', '.\\src\\a.ts', true),
    pins.set('rule', 'API Style', true).then(() => pins.set('rule', 'api-style', true)),
  ]);
  expect(open('one').list()).toEqual({ files: ['src/a.ts'], rules: ['API Style'] });
  await open('one').set('file', './src/a.ts', false);
  await open('one').set('rule', '@api-style', false);
  expect(pins.list()).toEqual({ files: [], rules: [] });
});

test('changes take effect in the order of their calls', async () => {
  const pins = workspace()('one');
  const files = ['a', 'b', 'c', 'd', 'e', 'f'];
  await Promise.all([...files.map((file) => pins.set('file', file, true)), pins.set('file', 'f', false)]);
  expect(pins.list().files).toEqual(files.slice(0, -1));
});

test('pins follow their root into another workspace', async () => {
  const open = workspace();
  await open('one', 'two').set('file', 'two/a.ts', true);
  await open('two').set('rule', 'style', true);
  expect(open('one').list()).toEqual({ files: [], rules: [] });
  expect(open('one', 'two').list()).toEqual({ files: ['two/a.ts'], rules: ['style'] });
  await open('one', 'two').set('rule', 'style', false);
  expect(open('two').list()).toEqual({ files: ['a.ts'], rules: [] });
});

test.each([
  ['file', '../two/a.ts'],
  ['file', ''],
  ['rule', ' '],
])('the %s %j is refused', async (kind, name) => {
  await expect(workspace()('one').set(kind, name, true)).rejects.toThrow(InputError);
});
