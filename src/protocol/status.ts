export interface SkippedFile {
  path: string;
  reason: string;
}

export interface Progress {
  done: number;
  total: number;
}

export interface VectorStatus {
  /** `idle`: the model has not been asked for yet. `missing`: it is not on this machine and was not downloaded. */
  state: 'off' | 'idle' | 'missing' | 'downloading' | 'loading' | 'embedding' | 'ready' | 'failed';
  model: string | null;
  dimensions: number | null;
  /** Wanted texts that have a vector, and those that still lack one. */
  vectors: number;
  pending: number;
  /** Texts embedded since this engine started. */
  embedded: number;
  /** Bytes, while the model downloads. */
  download?: Progress;
  /** What is missing and how to mend it. */
  problem?: string;
}

/** Small enough to send on every change. */
export interface IndexSummary extends VectorStatus {
  files: number;
  chunks: number;
  /** Files, while they are being read. */
  reading?: Progress;
}

export interface IndexStatus extends IndexSummary {
  skipped: SkippedFile[];
  /** About ignore files. */
  warnings: string[];
}
