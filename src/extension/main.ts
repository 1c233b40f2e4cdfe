import { type ExtensionContext, window } from 'vscode';
import { registerCommands } from './commands';
import { EngineClient } from './engine-client';
import { onStartupChanged, readStartup } from './settings';
import { Tracking } from './trackers/tracking';
import { ContextPanel } from './views/context-panel';
import { showStatusBar } from './views/status-bar';

let running: EngineClient | undefined;

/** Only registers listeners: the language client loads, and the engine starts, after this has returned. */
export function activate(extension: ExtensionContext): void {
  const log = window.createOutputChannel('Flow Context', { log: true });
  const engine = new EngineClient(extension.extensionUri, log, async () => ({
    ...(await readStartup(extension.secrets)),
    paused: tracking.paused,
  }));
  const tracking: Tracking = new Tracking(engine, extension.workspaceState);
  const panel = new ContextPanel(extension.extensionUri);
  extension.subscriptions.push(
    log,
    tracking,
    panel,
    showStatusBar(engine, tracking),
    registerCommands({ engine, tracking, panel, log, secrets: extension.secrets }),
    onStartupChanged(extension.secrets, () => engine.restart()),
  );
  running = engine;
  engine.restart();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
