import type { Backlog } from './backlog';
import type { VectorChild } from './child';
import type { Pace } from './messages';
import type { TextKey, TextSupplier } from './types';

/** Texts handed over at once. More make batches of more even length; fewer hold up the engine's thread for less. */
const WINDOW = { background: { least: 16, most: 128 }, full: { least: 512, most: 512 } };
/** Far more than a model reads, so that a huge text costs nothing to send or tokenise. */
export const MAX_CHARACTERS = 2000;

/** Keeps a loaded vector process in step with the backlog: tells it what is wanted and feeds it the texts it lacks. */
export class Feeder {
  private changed: Set<TextKey>;
  private syncing = Promise.resolve();
  private running: Promise<void> | undefined;
  /** The priority of the texts being embedded. */
  private priority: number | undefined;

  constructor(
    private readonly child: VectorChild,
    private readonly backlog: Backlog,
    private readonly host: { supply: TextSupplier; pace(): Pace; onChange(): void; onError(error: unknown): void },
  ) {
    this.changed = new Set(backlog.keys());
  }

  noteChange(key: TextKey): void {
    this.changed.add(key);
  }

  /** Makes way for texts of this priority. */
  preempt(priority = Infinity): void {
    if (this.priority === undefined || (priority <= this.priority && priority !== Infinity)) return;
    this.priority = undefined;
    this.child.call('interrupt').catch(() => undefined);
  }

  /** Resolves when the process knows of every change so far. */
  sync(): Promise<void> {
    if (this.changed.size === 0) return this.syncing;
    const added: TextKey[] = [];
    const removed: TextKey[] = [];
    for (const key of this.changed) (this.backlog.wants(key) ? added : removed).push(key);
    this.changed = new Set();
    this.syncing = this.child.call('want', added, removed).then((missing) => {
      const lacking = new Set(missing);
      for (const key of added) {
        if (lacking.has(key)) this.backlog.markMissing(key);
        else this.backlog.markDone(key);
      }
      this.host.onChange();
    });
    return this.syncing;
  }

  /** Resolves when there is nothing left to do at the present pace, or that has failed. */
  run(): Promise<void> {
    this.running ??= this.work().catch((error: unknown) => this.host.onError(error));
    return this.running;
  }

  private async work(): Promise<void> {
    for (;;) {
      // Lets a burst of changes arrive as one.
      await new Promise(setImmediate);
      await this.sync();
      if (this.changed.size > 0) continue;
      const pace = this.host.pace();
      if (pace === 'none' || this.backlog.pending === 0) break;
      await this.feed(pace);
    }
    this.running = undefined;
  }

  private async feed(pace: keyof typeof WINDOW): Promise<void> {
    const { keys, priority } = this.backlog.next(WINDOW[pace]);
    const supplied = this.host.supply(keys);
    const texts: [TextKey, string][] = [];
    keys.forEach((key, index) => {
      const text = supplied[index];
      if (text === undefined) this.backlog.markTextless(key);
      else texts.push([key, text.slice(0, MAX_CHARACTERS)]);
    });
    this.priority = priority;
    await this.child.call('embed', texts);
    this.priority = undefined;
    this.host.onChange();
  }
}
