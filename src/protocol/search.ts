import type { LineRange } from './context';

export const SEARCH_MODES = ['hybrid', 'lexical', 'semantic'] as const;
export type SearchMode = (typeof SEARCH_MODES)[number];

export interface SearchRequest {
  query: string;
  k?: number;
  mode?: SearchMode;
}

export interface SearchHit extends LineRange {
  path: string;
  score: number;
  symbol?: string;
  /** The signals that brought it. */
  reason: string;
  /** The line that matches best, and its text. */
  line: number;
  preview: string;
}

export interface SearchResult {
  results: SearchHit[];
  warnings: string[];
  ms: number;
}
