import type { Disposable } from 'vscode';
import type { Action } from '../../protocol/actions';

export interface Recorder {
  readonly paused: boolean;
  record(action: Action): void;
}

export interface Tracker {
  /** Reports at once whatever is being held back. */
  flush(): void;
  dispose(): void;
}

/** Runs some work once, a while after it was first asked for, so that a stream of events cannot put it off for ever. */
export class Delayed {
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly delayMs: number,
    private readonly work: () => void,
  ) {}

  schedule(): void {
    this.timer ??= setTimeout(() => this.flush(), this.delayMs);
  }

  /** Starts the wait afresh. */
  postpone(): void {
    this.dispose();
    this.schedule();
  }

  flush(): void {
    if (!this.timer) return;
    this.dispose();
    this.work();
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }
}

export function trackerOf(delayed: Delayed, ...listeners: Disposable[]): Tracker {
  return {
    flush: () => delayed.flush(),
    dispose() {
      for (const part of [delayed, ...listeners]) part.dispose();
    },
  };
}
