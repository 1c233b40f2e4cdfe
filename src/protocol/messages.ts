import type { Action } from './actions';
import type { ContextRequest, ContextResult, OpenFile } from './context';
import type { AddedMemory, ImportedMemories, MemoryScope, MemoryView } from './memories';
import type { NewRule, RuleReport } from './rules';
import type { SearchRequest, SearchResult } from './search';
import type { EngineSettings } from './settings';
import type { IndexStatus, IndexSummary } from './status';

/** The language server's `initializationOptions`. To change any but `paused`, start a new server. */
export interface Startup {
  dirs: string[];
  settings: EngineSettings;
  trusted: boolean;
  paused: boolean;
}

export interface RecentAction {
  kind: 'failure' | 'edit' | 'terminal' | 'problems' | 'navigation' | 'file';
  /** In Markdown, as a prompt has it: a heading line, then perhaps a fenced block. */
  text: string;
  path?: string;
}

interface Call<Params, Result = unknown> {
  params: Params;
  result: Result;
}

type Nothing = Record<string, never>;

/** What the editor may ask. A path going in is absolute or a workspace path. */
export interface Requests {
  status: Call<Nothing, IndexStatus>;
  rebuild: Call<Nothing>;
  search: Call<SearchRequest, SearchResult>;
  context: Call<ContextRequest, ContextResult>;
  /** The absolute path of a path that a result named. */
  locate: Call<{ path: string }, string>;

  rules: Call<Nothing, (RuleReport & { pinned: boolean })[]>;
  pinRule: Call<{ name: string; pinned: boolean }>;
  /** Writes the file, and gives its absolute path. */
  createRule: Call<NewRule & { dir: string }, string>;
  pinnedFiles: Call<Nothing, string[]>;
  pinFile: Call<{ path: string; pinned: boolean }>;

  memories: Call<Nothing, MemoryView[]>;
  addMemory: Call<{ text: string; scope: MemoryScope }, AddedMemory>;
  editMemory: Call<{ id: string; text: string }>;
  pinMemory: Call<{ id: string; pinned: boolean }>;
  removeMemory: Call<{ id: string }>;
  exportMemories: Call<Nothing, string>;
  importMemories: Call<{ file: string }, ImportedMemories>;

  /** Newest first. */
  actions: Call<Nothing, RecentAction[]>;
  clearActions: Call<Nothing>;
}

/** What the editor reports. Buffers and edits travel by the protocol's own document sync. */
export interface Reports {
  openFiles: { files: OpenFile[] };
  action: { action: Action };
  paused: { paused: boolean };
  /** A line for the log, which only the engine can redact. */
  log: { line: string };
}

/** What the server announces. */
export interface Announcements {
  summary: IndexSummary;
}

export type RequestName = keyof Requests;
export type ParamsOf<Name extends RequestName> = Requests[Name]['params'];
export type ResultOf<Name extends RequestName> = Requests[Name]['result'];

export const methodOf = (name: RequestName | keyof Reports | keyof Announcements): string => `flowContext/${name}`;

/** Files that may be rules. The editor watches them, so that their diagnostics follow changes on disk. */
export const RULE_FILES_GLOB = '**/{*.md,*.mdc,.*rules,rules}';

/** The `source` of the diagnostics on rule files. */
export const DIAGNOSTIC_SOURCE = 'Flow Context';
