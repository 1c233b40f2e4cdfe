import { Disposable, type Uri, workspace } from 'vscode';
import type { FileAction } from '../../protocol/actions';
import type { Recorder } from './tracker';

export const isWorkspaceFile = (uri: Uri): boolean =>
  uri.scheme === 'file' && workspace.getWorkspaceFolder(uri) !== undefined;

/** What is done to files through the editor. A build's or a checkout's changes reach the index, not the timeline. */
export function trackFiles(recorder: Recorder): Disposable {
  function record(type: FileAction['type'], uris: readonly Uri[]): void {
    for (const uri of uris.filter(isWorkspaceFile)) recorder.record({ type, path: uri.fsPath });
  }

  return Disposable.from(
    workspace.onDidSaveTextDocument(({ uri }) => record('save', [uri])),
    workspace.onDidSaveNotebookDocument(({ uri }) => record('save', [uri])),
    workspace.onDidCreateFiles(({ files }) => record('create', files)),
    workspace.onDidDeleteFiles(({ files }) => record('delete', files)),
    workspace.onDidRenameFiles(({ files }) => {
      for (const { oldUri, newUri } of files) {
        if (!isWorkspaceFile(newUri)) record('delete', [oldUri]);
        else if (!isWorkspaceFile(oldUri)) record('create', [newUri]);
        else recorder.record({ type: 'rename', from: oldUri.fsPath, path: newUri.fsPath });
      }
    }),
  );
}
