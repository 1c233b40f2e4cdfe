import { basename } from 'node:path';
import { Uri, window } from 'vscode';
import { plainLabel } from '../text';
import { choose, type Command, confirm, inform } from './command';

export const pinFile: Command = async ({ engine }, clicked) => {
  const uri =
    clicked instanceof Uri
      ? clicked
      : (window.activeNotebookEditor?.notebook ?? window.activeTextEditor?.document)?.uri;
  if (uri?.scheme !== 'file') throw new Error('Open a saved file to pin it.');
  await engine.request('pinFile', { path: uri.fsPath, pinned: true });
  confirm(`Pinned ${basename(uri.fsPath)} to every prompt`);
};

export const unpinFile: Command = async ({ engine }) => {
  const choices = (await engine.request('pinnedFiles', {})).map((path) => ({
    label: `$(pinned) ${plainLabel(path)}`,
    async run() {
      await engine.request('pinFile', { path, pinned: false });
      confirm(`Unpinned ${path}`);
    },
  }));
  if (choices.length === 0) inform('No file is pinned.');
  else await choose('Unpin File', 'Choose the file to unpin', choices);
};
