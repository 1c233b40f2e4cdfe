import { fileURLToPath } from 'node:url';
import { type Connection, TextDocuments } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import type { Engine } from '../engine/engine';

/** Gives the engine the text of each open document, saved or not. */
export function syncDocuments(connection: Connection, { editor }: Engine, onChange: () => void): void {
  const documents = new TextDocuments(TextDocument);
  const opened = new Set<string>();
  // This event also follows each opening.
  documents.onDidChangeContent(({ document }) => {
    const path = fileURLToPath(document.uri);
    if (opened.has(document.uri)) editor.changed(path, document.getText());
    else editor.opened(path, document.getText());
    opened.add(document.uri);
    onChange();
  });
  documents.onDidClose(({ document }) => {
    opened.delete(document.uri);
    editor.closed(fileURLToPath(document.uri));
    onChange();
  });
  documents.listen(connection);
}
