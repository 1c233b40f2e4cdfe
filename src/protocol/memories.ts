export type MemoryScope = 'workspace' | 'global';

export interface Memory {
  id: string;
  text: string;
  scope: MemoryScope;
  /** Where it was written: `cli`, `editor`, `import`… */
  origin: string;
  /** ISO 8601. */
  createdAt: string;
  updatedAt: string;
  /** A pinned memory is in every prompt. */
  pinned: boolean;
}

export interface MemoryView extends Memory {
  /** The files and symbols it names that no longer exist. */
  stale: string[];
}
