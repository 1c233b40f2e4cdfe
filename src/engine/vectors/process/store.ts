import { messageOf } from '../../errors';
import { cacheFile, dayOf, VectorCache } from '../cache';
import type { Notice, Setup } from '../messages';
import { cosine, type PackedVector } from '../packed';
import type { TextKey, VectorHit } from '../types';
import { Graph } from './graph';
import { isWorthSaving } from './graph-file';

const KEYS_AT_ONCE = 500;
const LINKS_PER_COLLECTION = 4000;

/**
 * The wanted vectors of one workspace. Linking one into the graph is slow next to reading it from the cache, so
 * vectors start out loose, where a search compares each of them, and `tidy` links them when there is time.
 */
export class VectorStore {
  private readonly wanted = new Set<TextKey>();
  private readonly loose = new Map<TextKey, PackedVector>();
  /** Keys in use that the cache has not yet been told about today. */
  private undated: TextKey[] = [];
  private datedOn = dayOf(Date.now());
  private saving: Promise<void> | undefined;
  private readonly problems = new Map<string, string>();

  static async open(setup: Setup, modelId: string, dimensions: number, notify: (notice: Notice) => void) {
    const graph = await Graph.read(setup.indexDir, modelId, dimensions).catch((error: unknown) => {
      notify({ type: 'log', message: `Rebuilding the vector index from the cache: ${messageOf(error)}` });
      return Graph.empty(dimensions);
    });
    const cache = new VectorCache(cacheFile(setup.cacheDir, modelId));
    return new VectorStore(setup, modelId, dimensions, graph, cache, notify);
  }

  private constructor(
    private readonly setup: Setup,
    private readonly modelId: string,
    private readonly dimensions: number,
    private graph: Graph,
    private readonly cache: VectorCache,
    private readonly notify: (notice: Notice) => void,
  ) {}

  /** Returns those of `added` that have no vector. */
  want(added: readonly TextKey[], removed: readonly TextKey[]): TextKey[] {
    for (const key of removed) {
      this.wanted.delete(key);
      this.loose.delete(key);
      this.graph.retire(key);
    }
    for (const key of added) {
      this.wanted.add(key);
      this.undated.push(key);
    }
    return this.fetch(added.filter((key) => !this.graph.revive(key)));
  }

  wants(key: TextKey): boolean {
    return this.wanted.has(key);
  }

  /** Takes what the cache has for these wanted keys, and returns those that still lack a vector. */
  fetch(keys: readonly TextKey[]): TextKey[] {
    const lacks = (key: TextKey) => !this.loose.has(key) && !this.graph.has(key);
    const lacking = keys.filter(lacks);
    this.useCache(() => {
      for (let start = 0; start < lacking.length; start += KEYS_AT_ONCE) {
        for (const [key, vector] of this.cache.read(lacking.slice(start, start + KEYS_AT_ONCE))) {
          if (vector.length === this.dimensions) this.loose.set(key, vector);
        }
      }
    });
    return lacking.filter(lacks);
  }

  put(vectors: ReadonlyMap<TextKey, PackedVector>): void {
    for (const [key, vector] of vectors) if (this.wanted.has(key) && !this.graph.has(key)) this.loose.set(key, vector);
    const written = this.useCache(() => this.cache.write(vectors));
    if (!written || !this.problems.has('cache')) return;
    this.report('cache', undefined);
    // Dating them writes the vectors that the cache missed meanwhile.
    this.undated = [...this.wanted];
  }

  nearest(query: Float32Array, k: number): VectorHit[] {
    const hits = this.graph.nearest(query, k);
    const least = hits.length < k ? -Infinity : (hits.at(-1)?.similarity ?? Infinity);
    for (const [key, vector] of this.loose) {
      const similarity = cosine(query, vector);
      if (similarity > least) hits.push({ key, similarity });
    }
    return hits.sort((first, second) => second.similarity - first.similarity || first.key - second.key).slice(0, k);
  }

  /** Does a few milliseconds of upkeep. Returns whether there is more. */
  async tidy(): Promise<boolean> {
    while (this.saving) await this.saving;
    if (this.datedOn !== dayOf(Date.now())) [this.undated, this.datedOn] = [[...this.wanted], dayOf(Date.now())];
    if (this.undated.length > 0) this.date(this.undated.splice(-KEYS_AT_ONCE));
    else this.linkSome();
    return this.undated.length > 0 || this.loose.size > 0;
  }

  /** A graph never gives slots back, so one that is mostly unwanted is started again. */
  shrink(): void {
    const old = this.graph;
    if (this.saving || old.slots <= 2 * this.wanted.size + KEYS_AT_ONCE) return;
    this.graph = Graph.empty(this.dimensions);
    for (const key of this.fetch(old.liveKeys())) {
      const vector = old.vectorOf(key);
      if (vector) this.loose.set(key, vector);
    }
  }

  async save(): Promise<void> {
    while (this.saving) await this.saving;
    if (!isWorthSaving(this.graph.unsaved, this.graph.slots)) return;
    this.saving = this.graph
      .save(this.setup.indexDir, this.modelId)
      .then(
        () => this.report('graph', undefined),
        (error: unknown) => this.report('graph', cannotWrite(this.setup.indexDir, error)),
      )
      .finally(() => (this.saving = undefined));
    await this.saving;
  }

  async close(): Promise<void> {
    this.date(this.undated.splice(0));
    await this.save();
    this.cache.close();
  }

  private linkSome(): void {
    const deadline = performance.now() + 4;
    for (const [key, vector] of this.loose) {
      this.graph.link(key, vector);
      this.loose.delete(key);
      // The collector cannot see the graph grow, so it would leave the linked vectors in memory beside it.
      if (this.loose.size > 0 && this.loose.size % LINKS_PER_COLLECTION === 0) globalThis.gc?.();
      if (performance.now() > deadline) break;
    }
  }

  /** Keeps vectors in use from being pruned, and gives the cache back any that it has lost. */
  private date(keys: TextKey[]): void {
    this.useCache(() => {
      this.cache.markUsed(keys);
      const cached = new Set(this.cache.present(keys));
      const lost = new Map<TextKey, PackedVector>();
      for (const key of keys) {
        const vector = cached.has(key) ? undefined : (this.loose.get(key) ?? this.graph.vectorOf(key));
        if (vector) lost.set(key, vector);
      }
      if (lost.size > 0) this.cache.write(lost);
    });
  }

  /** Without a cache, vectors still serve from memory. */
  private useCache(work: () => void): boolean {
    try {
      work();
      return true;
    } catch (error) {
      this.report('cache', cannotWrite(this.setup.cacheDir, error));
      return false;
    }
  }

  private report(part: 'cache' | 'graph', problem: string | undefined): void {
    if (this.problems.get(part) === problem) return;
    if (problem) this.problems.set(part, problem);
    else this.problems.delete(part);
    this.notify({ type: 'storage', problem: [...this.problems.values()][0] });
  }
}

const cannotWrite = (dir: string, error: unknown) =>
  `Vectors cannot be saved in ${dir} (${messageOf(error)}). Free some space there, or set FLOWCTX_HOME to a writable folder.`;
