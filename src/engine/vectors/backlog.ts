import type { TextKey } from './types';

/** Which texts are wanted, which of them have a vector, and in what order the rest should get one. */
export class Backlog {
  private readonly counts = new Map<TextKey, number>();
  /** Wanted keys without a vector, with their priorities. */
  private readonly waiting = new Map<TextKey, number>();
  /** Keys whose text had gone when it was asked for. They count again when they are next added. */
  private readonly textless = new Set<TextKey>();
  private readonly hurried = new Map<TextKey, number>();
  private hurries = 0;

  get pending(): number {
    return this.waiting.size;
  }

  get done(): number {
    return this.counts.size - this.waiting.size - this.textless.size;
  }

  keys(): TextKey[] {
    return [...this.counts.keys()];
  }

  wants(key: TextKey): boolean {
    return this.counts.has(key);
  }

  has(key: TextKey): boolean {
    return this.counts.has(key) && !this.waiting.has(key) && !this.textless.has(key);
  }

  /** Returns whether the key was not wanted before. */
  add(key: TextKey, priority: number): boolean {
    const count = this.counts.get(key) ?? 0;
    this.counts.set(key, count + 1);
    if (count === 0 || this.textless.delete(key) || priority > (this.waiting.get(key) ?? Infinity)) {
      this.waiting.set(key, priority);
    }
    return count === 0;
  }

  /** Returns whether the key has stopped being wanted. */
  remove(key: TextKey): boolean {
    const count = this.counts.get(key) ?? 0;
    if (count > 1) this.counts.set(key, count - 1);
    if (count !== 1) return false;
    this.markDone(key);
    return this.counts.delete(key);
  }

  /** Returns whether any of the keys moved. The latest call goes first. */
  hurry(keys: readonly TextKey[]): boolean {
    const waiting = keys.filter((key) => this.waiting.has(key));
    const moved = waiting.some((key) => this.hurried.get(key) !== this.hurries);
    if (moved) this.hurries++;
    for (const key of waiting) this.hurried.set(key, this.hurries);
    return moved;
  }

  markDone(key: TextKey): void {
    this.waiting.delete(key);
    this.textless.delete(key);
    this.hurried.delete(key);
  }

  markMissing(key: TextKey): void {
    if (this.has(key)) this.waiting.set(key, 0);
  }

  markTextless(key: TextKey): void {
    this.hurried.delete(key);
    if (this.waiting.delete(key)) this.textless.add(key);
  }

  /**
   * The most urgent keys, and the priority that a new key must exceed to go before them. They get embedded in order of
   * length, so different priorities are mixed only to reach `least` keys.
   */
  next({ least, most }: { least: number; most: number }): { keys: TextKey[]; priority: number } {
    if (this.hurried.size > 0) return { keys: highest(this.hurried, 1, most).keys, priority: Infinity };
    return highest(this.waiting, least, most);
  }
}

function highest(priorities: Map<TextKey, number>, least: number, most: number) {
  const sorted = Float64Array.from(priorities.values()).sort();
  const priority = sorted[Math.max(0, sorted.length - least)] ?? 0;
  const above: TextKey[] = [];
  const level: TextKey[] = [];
  priorities.forEach((value, key) => {
    if (value > priority) above.push(key);
    else if (value === priority && level.length < most) level.push(key);
  });
  // A few urgent texts must not wait among many ordinary ones.
  return { keys: [...above, ...level].slice(0, above.length > 0 ? least : most), priority };
}
