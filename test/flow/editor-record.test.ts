import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { loadEditorRecord, saveEditorRecord } from '../../src/engine/flow/editor-record';
import { workspaceCacheDir } from '../../src/engine/storage/locations';
import { Roots } from '../../src/engine/workspace/roots';
import { tempFolder } from '../support/folders';
import { run } from './support';

const RECORD = {
  open: [{ path: 'web/a.ts', cursorLine: 3 }, { path: 'api/a.ts' }],
  actions: [
    { type: 'save', path: 'web/a.ts' },
    { ...run('make', 1, 'no'), cwd: 'api/' },
    run('ls', 0, 'a.ts'),
    { type: 'rename', from: 'web/b.ts', path: 'api/b.ts' },
    { type: 'edit', path: 'api/a.ts', diff: '+x' },
  ],
};

function saved() {
  const dir = tempFolder({ 'api/a.ts': '', 'web/a.ts': '' });
  const locations = { home: tempFolder() };
  const rootsOf = (...names) => new Roots(names.map((name) => join(dir, name)));
  saveEditorRecord(locations, rootsOf('api', 'web'), RECORD);
  const file = join(workspaceCacheDir(locations, join(dir, 'api')), 'editor.json');
  return { file, load: (...names) => loadEditorRecord(locations, rootsOf(...names)) };
}

it('gives a window its record back in order', () => {
  const actions = RECORD.actions.with(3, { type: 'create', path: 'api/b.ts' });
  expect(saved().load('api', 'web')).toEqual({ open: RECORD.open, actions });
});

it('gives one root its own part, under its own paths', () => {
  expect(saved().load('api')).toEqual({
    open: [{ path: 'a.ts' }],
    actions: [
      { ...run('make', 1, 'no'), cwd: '' },
      run('ls', 0, 'a.ts'),
      { type: 'create', path: 'b.ts' },
      { type: 'edit', path: 'a.ts', diff: '+x' },
    ],
  });
});

it.skipIf(process.platform === 'win32')('is readable by its owner alone', () => {
  expect(statSync(saved().file).mode & 0o777).toBe(0o600);
});

it.each([
  ['cut', (json) => json.slice(0, 50)],
  ['of another shape', (json) => json.replace('"diff"', '"what"')],
  ['of a newer version', (json) => json.replace('"version":1', '"version":2')],
])('is empty when the file is %s', (_, damage) => {
  const { file, load } = saved();
  writeFileSync(file, damage(readFileSync(file, 'utf8')));
  expect(load('api')).toEqual({ open: [], actions: [] });
});
