import { statSync, type Stats } from 'node:fs';

/** File times advance in ticks: a few milliseconds, or two seconds on file systems that keep whole seconds. */
const TICK_MS = 20;
const COARSE_TICK_MS = 2000;

/** What a path looked like at one moment, to tell cheaply whether it may have changed since. */
export class FileStamp {
  readonly stats: Stats | undefined;
  /** A second write within the same tick would leave the same times, so a fresh stamp proves nothing. */
  private readonly isTooFresh: boolean;

  constructor(private readonly path: string) {
    this.stats = statIfThere(path);
    const changedAt = this.stats?.ctimeMs ?? 0;
    this.isTooFresh = Math.abs(Date.now() - changedAt) < (changedAt % 1000 === 0 ? COARSE_TICK_MS : TICK_MS);
  }

  holds(): boolean {
    if (this.isTooFresh) return false;
    const [before, now] = [this.stats, statIfThere(this.path)];
    if (!before || !now) return before === now;
    return (
      before.ino === now.ino &&
      before.size === now.size &&
      before.mtimeMs === now.mtimeMs &&
      before.ctimeMs === now.ctimeMs
    );
  }
}

/** Follows links. Undefined for whatever cannot be reached: a missing file, a loop of links, a forbidden folder. */
export function statIfThere(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}
