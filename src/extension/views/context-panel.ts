import { type Disposable, Uri, ViewColumn, type WebviewPanel, window } from 'vscode';
import { contextPage, PAGE_COMMANDS, type ShownContext } from './context-page';

/** The one tab that shows a prompt and its receipt. */
export class ContextPanel implements Disposable {
  shown: ShownContext | undefined;
  private panel: WebviewPanel | undefined;
  private readonly media: Uri;

  constructor(extensionUri: Uri) {
    this.media = Uri.joinPath(extensionUri, 'media');
  }

  show(context: ShownContext): void {
    this.shown = context;
    this.panel ??= this.create();
    const { webview } = this.panel;
    const uri = webview.asWebviewUri(Uri.joinPath(this.media, 'context.css')).toString();
    webview.html = contextPage(context, { uri, origin: webview.cspSource });
    this.panel.reveal(undefined, true);
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private create(): WebviewPanel {
    const panel = window.createWebviewPanel(
      'flowContext.context',
      'Context',
      { viewColumn: ViewColumn.Beside, preserveFocus: true },
      { enableCommandUris: Object.values(PAGE_COMMANDS), enableFindWidget: true, localResourceRoots: [this.media] },
    );
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.shown = undefined;
    });
    return panel;
  }
}
