import type { VectorStatus } from '../../protocol/status';

/** Identifies a text by its content: the first 48 bits of its SHA-256. */
export type TextKey = number;

export interface VectorHit {
  key: TextKey;
  /** Cosine. */
  similarity: number;
}

/** Gives the texts behind some wanted keys; undefined where one has gone meanwhile. */
export type TextSupplier = (keys: TextKey[]) => (string | undefined)[];

/** Keeps a vector for each wanted text. No method throws for a missing or broken model: `status` tells. */
export interface Vectors {
  status(): VectorStatus;
  onStatus(listener: () => void): void;
  /** Wants more texts. Keys are counted, since two chunks may share a text. Higher priorities are embedded first. */
  add(keys: readonly TextKey[], priority: number): void;
  remove(keys: readonly TextKey[]): void;
  /** Moves wanted texts to the front of the queue. */
  hurry(keys: readonly TextKey[]): void;
  /** Whether a wanted text has its vector. */
  has(key: TextKey): boolean;
  /** Brings `status` and `has` up to date with the cache, without the network or loading the model. */
  survey(): Promise<void>;
  /** After `survey`: whether vectors from the cache, such as another worktree's, have yet to be linked and saved. */
  needsLinking(): Promise<boolean>;
  /**
   * Resolves when questions can be embedded, or that has failed. `background` embeds the backlog while leaving the user
   * a core, `full` with every core, and `none` leaves it. A later call may change the pace or try a failed load again.
   */
  start(options: { download: boolean; pace: 'none' | 'background' | 'full' }): Promise<void>;
  /** Resolves when nothing is pending, or embedding has failed. */
  settled(): Promise<void>;
  /** The nearest wanted texts, best first. Undefined, at once, while there is no model to ask. */
  nearest(query: string, k: number, signal?: AbortSignal): Promise<VectorHit[] | undefined>;
  /** The cosine between a query and each of a few short texts outside the index, such as memories. */
  similarities(query: string, texts: readonly string[], signal?: AbortSignal): Promise<number[] | undefined>;
  /** Saves what is worth keeping and stops. */
  close(): Promise<void>;
}
