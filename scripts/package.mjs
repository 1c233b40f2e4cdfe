import { parseArgs } from 'node:util';
import { findProgram, main, run, SetupError } from './lib/run.mjs';
import { buildVsix } from './lib/vsix.mjs';

const EDITORS = ['code', 'code-insiders', 'codium'];

await main(async () => {
  const { values } = parseArgs({ options: { install: { type: 'boolean' }, editor: { type: 'string' } } });
  const vsix = await buildVsix();
  if (!values.install) return;
  const editor = findProgram(values.editor ? [values.editor] : EDITORS);
  if (!editor) {
    throw new SetupError(
      `"${values.editor ?? 'code'}" is not on PATH. In the editor, run "Extensions: Install from VSIX..." and choose ${vsix}`,
    );
  }
  run(editor, ['--install-extension', vsix, '--force']);
});
