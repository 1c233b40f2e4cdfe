import { commands, type Disposable, EventEmitter, type Memento } from 'vscode';
import type { Action } from '../../protocol/actions';
import type { EngineClient } from '../engine-client';
import { trackDiagnostics } from './diagnostics';
import { trackFiles } from './files';
import { trackNavigation } from './navigation';
import { trackOpenFiles } from './open-files';
import { type TerminalTracker, trackTerminals } from './terminals';
import type { Recorder, Tracker } from './tracker';

const PAUSED_KEY = 'trackingPaused';

/** Tells the engine what the developer does, unless paused. A pause outlasts the window. */
export class Tracking implements Recorder, Disposable {
  private readonly pausedChanged = new EventEmitter<void>();
  readonly onDidChangePaused = this.pausedChanged.event;
  private readonly trackers: Tracker[];
  private readonly terminals: TerminalTracker;
  private readonly files: Disposable;

  constructor(
    private readonly engine: EngineClient,
    private readonly memory: Memento,
  ) {
    this.terminals = trackTerminals(this);
    this.trackers = [trackOpenFiles(engine), trackNavigation(this), this.terminals, trackDiagnostics(this)];
    this.files = trackFiles(this);
    this.updateMenus();
  }

  get paused(): boolean {
    return this.memory.get(PAUSED_KEY, false);
  }

  async setPaused(paused: boolean): Promise<void> {
    // What was held back belongs to the time before the switch.
    this.flush();
    if (paused) this.terminals.forget();
    const saved = this.memory.update(PAUSED_KEY, paused);
    this.engine.report('paused', { paused });
    this.updateMenus();
    this.pausedChanged.fire();
    await saved;
  }

  async clear(): Promise<void> {
    this.flush();
    this.terminals.forget();
    await this.engine.request('clearActions', {});
  }

  record(action: Action): void {
    if (!this.paused) this.engine.report('action', { action: { at: new Date().toISOString(), ...action } });
  }

  /** Call before a request whose answer depends on what just happened. */
  flush(): void {
    for (const tracker of this.trackers) tracker.flush();
  }

  dispose(): void {
    for (const part of [...this.trackers, this.files, this.pausedChanged]) part.dispose();
  }

  private updateMenus(): void {
    void commands.executeCommand('setContext', 'flowContext.trackingPaused', this.paused);
  }
}
