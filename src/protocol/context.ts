import type { Action } from './actions';

/** Lines count from 1 and include both ends. */
export interface LineRange {
  startLine: number;
  endLine: number;
}

export interface OpenFile {
  path: string;
  cursorLine?: number;
  selection?: LineRange;
}

export interface ContextRequest {
  query: string;
  budget?: number;
  /** The first is the active one. With neither `open` nor `actions`, the editor's record is used. */
  open?: OpenFile[];
  actions?: Action[];
}

export const DEFAULT_BUDGET = 8000;

/** In prompt order. */
export const SOURCE_NAMES = ['rule', 'memory', 'open', 'retrieval', 'action', 'mention'] as const;
export type SourceName = (typeof SOURCE_NAMES)[number];

/** A line of the receipt: something in the prompt, or left out of it, and why. */
export interface ReceiptItem extends Partial<LineRange> {
  source: SourceName;
  path?: string;
  /** Names an item that is not a range of a file. */
  title?: string;
  tokens: number;
  reason: string;
}

export interface ContextResult {
  prompt: string;
  tokens: number;
  budget: number;
  items: ReceiptItem[];
  dropped: ReceiptItem[];
  /** What the user should know without reading the receipt: cut rules, refused mentions, missing vectors. */
  warnings: string[];
  ms: number;
}
