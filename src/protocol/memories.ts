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

export interface AddedMemory {
  memory: Memory;
  /** Whether an earlier memory said the same, and took the new wording. */
  merged: boolean;
  /** How many secrets were replaced before it was stored. */
  redactions: number;
}

export interface ImportedMemories {
  added: number;
  /** Those that were already known. */
  merged: number;
  redactions: number;
}
