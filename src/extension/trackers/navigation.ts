import { type TextEditor, TextEditorSelectionChangeKind, window, workspace } from 'vscode';
import type { NavigationAction } from '../../protocol/actions';
import { isWorkspaceFile } from './files';
import { Delayed, type Recorder, type Tracker, trackerOf } from './tracker';

/** A place that is left sooner was only passed through. */
const DWELL_MS = 600;
/** A cursor that is clicked or keyed less far is still in the same place. */
const NEARBY_LINES = 10;

type Visit = NavigationAction & { line: number };

/** Records where the cursor comes to rest after a jump. */
export function trackNavigation(recorder: Recorder): Tracker {
  let last: Visit | undefined;
  let pending: Visit | undefined;

  const delayed = new Delayed(DWELL_MS, () => {
    if (pending && (pending.path !== last?.path || pending.line !== last.line)) recorder.record(pending);
    last = pending ?? last;
    pending = undefined;
  });

  function note(editor: TextEditor | undefined, byCommand: boolean): void {
    if (!editor || editor !== window.activeTextEditor || !isWorkspaceFile(editor.document.uri)) return;
    const path = editor.document.uri.fsPath;
    const line = editor.selection.active.line + 1;
    const isNearby = path === last?.path && Math.abs(line - last.line) < NEARBY_LINES;
    if (isNearby && !byCommand && !pending) return;
    pending = { type: 'navigation', path, line, at: new Date().toISOString() };
    delayed.postpone();
  }

  return trackerOf(
    delayed,
    window.onDidChangeActiveTextEditor((editor) => note(editor, false)),
    window.onDidChangeTextEditorSelection(({ textEditor, kind }) =>
      note(textEditor, kind === TextEditorSelectionChangeKind.Command),
    ),
    workspace.onDidChangeTextDocument(({ document, contentChanges: [change] }) => {
      if (!change || document !== window.activeTextEditor?.document || !isWorkspaceFile(document.uri)) return;
      // The visit comes before the edit, and typing on from there is no new visit.
      delayed.flush();
      const line = change.range.start.line + change.text.split('\n').length;
      last = { type: 'navigation', path: document.uri.fsPath, line };
    }),
  );
}
