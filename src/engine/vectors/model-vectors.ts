import type { Progress, VectorStatus } from '../../protocol/status';
import { messageOf } from '../errors';
import { Backlog } from './backlog';
import { Crash, VectorChild } from './child';
import { Feeder, MAX_CHARACTERS } from './feeder';
import type { Notice, Pace, Setup } from './messages';
import { isGraphBehind, needsDownload, surveyCache } from './survey';
import type { TextKey, TextSupplier, VectorHit, Vectors } from './types';

const MAX_RESTARTS = 2;
const SAVE_TIMEOUT_MS = 30_000;

/** The engine's side of embedding. It keeps the books; the model and the index live in a child process. */
export class ModelVectors implements Vectors {
  private readonly backlog = new Backlog();
  private readonly listeners: (() => void)[] = [];
  private phase: 'idle' | 'missing' | 'loading' | 'loaded' | 'failed' = 'idle';
  private pace: Pace = 'none';
  private child: VectorChild | undefined;
  /** Present once the child has loaded. */
  private feeder: Feeder | undefined;
  private starting = Promise.resolve();
  private dimensions: number | undefined;
  private download: Progress | undefined;
  private problems: { model?: string; question?: string; storage?: string } = {};
  private embedded = 0;
  private restarts = 0;
  private announcing = false;
  private closed = false;

  constructor(
    private readonly setup: Setup,
    private readonly supply: TextSupplier,
    private readonly log: (message: string) => void,
  ) {}

  status(): VectorStatus {
    const { backlog, phase, download } = this;
    const problem = this.problems.model ?? this.problems.question ?? this.problems.storage;
    const working = backlog.pending > 0 && this.pace !== 'none' ? 'embedding' : 'ready';
    return {
      state: download ? 'downloading' : phase === 'loaded' ? working : phase,
      model: this.setup.settings.model,
      dimensions: this.dimensions ?? null,
      vectors: backlog.done,
      pending: backlog.pending,
      embedded: this.embedded,
      ...(download && { download }),
      ...(problem && { problem }),
    };
  }

  onStatus(listener: () => void): void {
    this.listeners.push(listener);
  }

  add(keys: readonly TextKey[], priority: number): void {
    for (const key of keys) if (this.backlog.add(key, priority)) this.feeder?.noteChange(key);
    if (keys.some((key) => !this.backlog.has(key))) this.feeder?.preempt(priority);
    this.proceed();
  }

  remove(keys: readonly TextKey[]): void {
    for (const key of keys) if (this.backlog.remove(key)) this.feeder?.noteChange(key);
    this.proceed();
  }

  hurry(keys: readonly TextKey[]): void {
    if (this.backlog.hurry(keys)) this.feeder?.preempt();
  }

  has(key: TextKey): boolean {
    return this.backlog.has(key);
  }

  async survey(): Promise<void> {
    try {
      if (this.feeder) await this.feeder.sync();
      else this.surveyDisk();
    } catch (error) {
      this.log(`The vector cache could not be read: ${messageOf(error)}`);
    }
    this.announce();
  }

  async needsLinking(): Promise<boolean> {
    const { backlog, dimensions } = this;
    const cached = backlog.keys().filter((key) => backlog.has(key));
    return dimensions !== undefined && isGraphBehind(this.setup, dimensions, cached);
  }

  start({ download, pace }: { download: boolean; pace: Pace }): Promise<void> {
    if (pace !== this.pace) this.feeder?.preempt();
    this.pace = pace;
    this.starting = this.starting.then(() => this.load(download));
    return this.starting;
  }

  async settled(): Promise<void> {
    for (let awaited; awaited !== this.starting;) {
      awaited = this.starting;
      await awaited;
      await this.feeder?.run();
      if (this.pace !== 'none' && this.feeder) await this.child?.call('finish').catch(() => this.child?.ended);
      await this.feeder?.run();
    }
  }

  async nearest(query: string, k: number, signal?: AbortSignal): Promise<VectorHit[] | undefined> {
    const hits = await this.ask(signal, (child) => child.call('nearest', query.slice(0, MAX_CHARACTERS), k));
    return hits?.filter(({ key }) => this.backlog.wants(key));
  }

  similarities(query: string, texts: readonly string[], signal?: AbortSignal): Promise<number[] | undefined> {
    const cut = (text: string) => text.slice(0, MAX_CHARACTERS);
    return this.ask(signal, (child) => child.call('similarities', cut(query), texts.map(cut)));
  }

  async close(): Promise<void> {
    this.closed = true;
    this.pace = 'none';
    const { child, feeder } = this;
    this.feeder = undefined;
    if (child && feeder) {
      const timer = setTimeout(() => void child.stop(), SAVE_TIMEOUT_MS);
      await child.call('close').catch((error: unknown) => this.log(messageOf(error)));
      clearTimeout(timer);
    }
    this.child = undefined;
    await child?.stop();
  }

  private surveyDisk(): void {
    if (this.phase === 'idle' || this.phase === 'missing') this.checkPresence();
    const keys = this.backlog.keys();
    const { dimensions, cached } = surveyCache(this.setup, keys);
    this.dimensions = dimensions;
    if (cached.length < keys.length) {
      const present = new Set(cached);
      for (const key of keys) if (!present.has(key)) this.backlog.markMissing(key);
    }
    for (const key of cached) this.backlog.markDone(key);
  }

  private checkPresence(): boolean {
    const missing = needsDownload(this.setup);
    this.phase = missing ? 'missing' : 'idle';
    this.problems.model = missing
      ? `The model ${this.setup.settings.model} is not on this machine, so search uses words alone. Run "flowctx index" to download it.`
      : undefined;
    return !missing;
  }

  private async load(download: boolean): Promise<void> {
    if (this.closed) return;
    let { child } = this;
    try {
      if (child) await child.call('setPace', this.pace);
      else if (download || this.checkPresence()) await this.launch((child = this.spawn()));
    } catch (error) {
      this.fail(child, error);
    }
    this.proceed();
  }

  private spawn(): VectorChild {
    const child = new VectorChild((notice) => this.receive(notice));
    void child.ended.then((crash) => this.fail(child, crash));
    this.child = child;
    this.phase = 'loading';
    this.problems = {};
    this.announce();
    return child;
  }

  private async launch(child: VectorChild): Promise<void> {
    this.dimensions = await child.call('load', this.setup, this.pace);
    if (this.closed) return;
    this.feeder = new Feeder(child, this.backlog, {
      supply: this.supply,
      pace: () => this.pace,
      onChange: () => this.announce(),
      onError: (error) => this.fail(child, error),
    });
    await this.feeder.sync();
    this.phase = 'loaded';
  }

  private fail(child: VectorChild | undefined, error: unknown): void {
    if (child !== this.child || this.closed) return;
    const restart = error instanceof Crash && this.phase === 'loaded' && this.restarts++ < MAX_RESTARTS;
    this.child = this.feeder = this.download = undefined;
    this.phase = restart ? 'loading' : 'failed';
    this.problems = restart ? {} : { model: messageOf(error) };
    this.log(messageOf(error));
    void child?.stop();
    if (restart) void this.start({ download: false, pace: this.pace });
    this.announce();
  }

  private receive(notice: Notice): void {
    if (notice.type === 'log') this.log(notice.message);
    else if (notice.type === 'download') this.download = this.child && notice.progress;
    else if (notice.type === 'storage') this.problems.storage = notice.problem;
    else {
      this.embedded += notice.embedded;
      for (const key of notice.keys) this.backlog.markDone(key);
    }
    this.announce();
  }

  /** Undefined when there is no model, it fails, or the caller gives up. */
  private ask<T>(signal: AbortSignal | undefined, call: (child: VectorChild) => Promise<T>): Promise<T | undefined> {
    const { child, feeder } = this;
    if (!child || !feeder || signal?.aborted) return Promise.resolve(undefined);
    return new Promise((resolve) => {
      const giveUp = () => resolve(undefined);
      const end = (answer: T | undefined, problem?: string) => {
        signal?.removeEventListener('abort', giveUp);
        if (child === this.child && problem !== this.problems.question) {
          this.problems.question = problem;
          this.announce();
        }
        resolve(answer);
      };
      signal?.addEventListener('abort', giveUp);
      // The process handles messages in order, so the question need not wait for the answer to the changes.
      Promise.all([feeder.sync(), call(child)]).then(
        ([, answer]) => end(answer),
        (error: unknown) => end(undefined, messageOf(error)),
      );
    });
  }

  private proceed(): void {
    void this.feeder?.run();
    this.announce();
  }

  /** Once for a burst of changes. */
  private announce(): void {
    if (this.announcing) return;
    this.announcing = true;
    queueMicrotask(() => {
      this.announcing = false;
      for (const listener of this.listeners) listener();
    });
  }
}
