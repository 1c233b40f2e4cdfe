import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { EmbedderSettings } from '../../../protocol/settings';
import type { Notice, Pace, Requests, Setup } from '../messages';
import { pack } from '../packed';
import type { TextKey, VectorHit } from '../types';
import { dot } from './embedder';
import { load, type Loaded, modelProblem } from './load';

/** One request asks several questions in a row, so the backlog waits this long for the next. */
const QUIET_MS = 25;
/** At full pace, batches stay brief for this long after a question. */
const ATTENTIVE_MS = 10_000;
const IDLE_MS = 30_000;
const REMEMBERED_TEXTS = 1000;

/** Answers the engine. All runs on one thread, so background work goes in short steps and gives way to questions. */
export class VectorService implements Requests {
  private ready: (Loaded & { settings: EmbedderSettings }) | undefined;
  private pace: Pace = 'none';
  /** Least recently used first. */
  private readonly remembered = new Map<string, Float32Array>();
  private questions = 0;
  private answeredAt = -Infinity;
  private interruptions = 0;
  private idleTimer: NodeJS.Timeout | undefined;
  private tidying: Promise<void> | undefined;

  constructor(private readonly notify: (notice: Notice) => void) {}

  private get loaded() {
    if (!this.ready) throw new Error('The model is not loaded.');
    return this.ready;
  }

  async load(setup: Setup, pace: Pace): Promise<number> {
    this.pace = pace;
    this.ready = { ...(await load(setup, pace, this.notify)), settings: setup.settings };
    return this.ready.embedder.dimensions;
  }

  async setPace(pace: Pace): Promise<void> {
    this.pace = pace;
    await this.loaded.embedder.setPace?.(pace);
    void this.tidy();
  }

  want(added: TextKey[], removed: TextKey[]): Promise<TextKey[]> {
    const missing = this.loaded.store.want(added, removed);
    void this.tidy();
    return Promise.resolve(missing);
  }

  async embed(texts: [TextKey, string][]): Promise<void> {
    const { embedder, store } = this.loaded;
    const { interruptions } = this;
    await this.loaded.verify();
    const brief = () => this.pace !== 'full' || performance.now() - this.answeredAt < ATTENTIVE_MS;
    const strings = texts.map(([, text]) => text);
    for await (const batch of embedder.batches(strings, brief)) {
      await this.giveWay();
      if (interruptions !== this.interruptions) return;
      const keys = batch.indexes.map((index) => texts[index]?.[0] ?? -1);
      // Another process may have embedded them meanwhile.
      const lacking = store.fetch(keys.filter((key) => store.wants(key)));
      if (lacking.length > 0) {
        const vectors = await this.explained(batch.run());
        store.put(new Map(vectors.map((vector, index) => [keys[index] ?? -1, pack(vector)])));
      }
      this.notify({ type: 'stored', keys: keys.filter((key) => store.wants(key)), embedded: lacking.length });
      void this.tidy();
    }
  }

  interrupt(): Promise<void> {
    this.interruptions++;
    return Promise.resolve();
  }

  async finish(): Promise<void> {
    this.loaded.store.shrink();
    await this.tidy();
    clearTimeout(this.idleTimer);
    await this.loaded.store.save();
  }

  nearest(query: string, k: number): Promise<VectorHit[]> {
    return this.answer([query], ([vector]) => (vector ? this.loaded.store.nearest(vector, Math.floor(k)) : []));
  }

  similarities(query: string, texts: readonly string[]): Promise<number[]> {
    return this.answer([query, ...texts], ([asked, ...others]) => (asked ? others.map((it) => dot(asked, it)) : []));
  }

  async close(): Promise<void> {
    this.pace = 'none';
    this.interruptions++;
    await this.loaded.store.close();
  }

  private async answer<T>(texts: string[], compute: (vectors: Float32Array[]) => T): Promise<T> {
    const { remembered } = this;
    this.questions++;
    try {
      const known = new Map(texts.map((text) => [text, remembered.get(text)]));
      const unknown = [...known.keys()].filter((text) => !known.get(text));
      const fresh = await this.explained(this.loaded.embedder.embedNow(unknown));
      unknown.forEach((text, index) => known.set(text, fresh[index]));
      for (const [text, vector] of known) {
        remembered.delete(text);
        if (vector) remembered.set(text, vector);
      }
      for (const text of remembered.keys()) {
        if (remembered.size <= REMEMBERED_TEXTS) break;
        remembered.delete(text);
      }
      return compute(texts.flatMap((text) => known.get(text) ?? []));
    } finally {
      this.questions--;
      this.answeredAt = performance.now();
    }
  }

  private explained<T>(work: Promise<T>): Promise<T> {
    return work.catch((error: unknown) => {
      throw modelProblem(this.loaded.settings, error);
    });
  }

  private async giveWay(): Promise<void> {
    await nextTurn();
    while (this.questions > 0 || performance.now() - this.answeredAt < QUIET_MS) await sleep(5);
  }

  /** An editor may never close in good order. */
  private saveWhenIdle(): void {
    clearTimeout(this.idleTimer);
    if (this.pace === 'none') return;
    this.idleTimer = setTimeout(() => void this.finish(), IDLE_MS);
  }

  private tidy(): Promise<void> {
    this.tidying ??= (async () => {
      do await this.giveWay();
      while (this.pace !== 'none' && (await this.loaded.store.tidy()));
      this.tidying = undefined;
      this.saveWhenIdle();
    })();
    return this.tidying;
  }
}
