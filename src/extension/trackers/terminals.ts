import { type Terminal, window } from 'vscode';
import { CommandRun } from './command-run';
import type { Recorder, Tracker } from './tracker';

export interface TerminalTracker extends Tracker {
  /** Gives up the commands that are running, with the output that they have printed. */
  forget(): void;
}

/** Records the commands in the user's own terminals, through shell integration. */
export function trackTerminals(recorder: Recorder): TerminalTracker {
  const runs = new Map<Terminal, CommandRun>();

  function end(terminal: Terminal, exitCode?: number): void {
    void runs.get(terminal)?.end(exitCode);
    runs.delete(terminal);
  }

  function forget(): void {
    for (const run of runs.values()) run.abandon();
    runs.clear();
  }

  const listeners = [
    window.onDidStartTerminalShellExecution(({ terminal, execution }) => {
      end(terminal);
      if (recorder.paused || isHidden(terminal)) return;
      runs.set(terminal, new CommandRun(execution, execution.cwd?.fsPath, (action) => recorder.record(action)));
    }),
    window.onDidEndTerminalShellExecution(({ terminal, execution, exitCode }) => {
      if (runs.get(terminal)?.execution === execution) end(terminal, exitCode);
    }),
    window.onDidCloseTerminal((terminal) => end(terminal)),
  ];

  return {
    forget,
    flush() {
      for (const run of runs.values()) run.report();
    },
    dispose() {
      forget();
      for (const listener of listeners) listener.dispose();
    },
  };
}

const isHidden = ({ creationOptions }: Terminal): boolean =>
  'hideFromUser' in creationOptions && creationOptions.hideFromUser === true;
