import type { Stats } from 'node:fs';
import { isSettled, stampOf, statOf } from '../workspace/stamp';

/** What a path looked like at one moment, to tell cheaply whether it may have changed since. */
export class FileStamp {
  readonly stats: Stats | undefined;
  /** Absent when the file was written too recently for its times to prove anything. */
  private readonly stamp: string | undefined;

  constructor(private readonly path: string) {
    this.stats = statOf(path);
    this.stamp = !this.stats || isSettled(this.stats) ? stampOf(this.stats) : undefined;
  }

  holds(): boolean {
    const now = statOf(this.path);
    // A link may have been turned to another file that was written at the same moment.
    return stampOf(now) === this.stamp && now?.ino === this.stats?.ino;
  }
}
