export const RULE_TRIGGERS = ['always_on', 'glob', 'model_decision', 'manual'] as const;
export type RuleTrigger = (typeof RULE_TRIGGERS)[number];

export type RuleScope = 'system' | 'global' | 'workspace';

export interface RuleWarning {
  /** Counts from 1. */
  line: number;
  message: string;
}

/** A rule file that was found, whether it applies to a request, and why. Skipped files are reported too. */
export interface RuleReport {
  /** What `@name` and pins call it. */
  name: string;
  /** A workspace path. Outside the workspace: `../…` in a parent folder, `~/…`, or an absolute path. */
  path: string;
  /** The absolute path. */
  file: string;
  scope: RuleScope;
  /** The workspace folder that it is about, ending in `/`; absent when it is about the whole workspace. */
  folder?: string;
  trigger: RuleTrigger;
  globs: string[];
  description?: string;
  applies: boolean;
  reason: string;
  warnings: RuleWarning[];
}

/** What the user answers to create a rule. */
export interface NewRule {
  name: string;
  trigger: RuleTrigger;
  /** Each may be a comma list. */
  globs?: string[];
  description?: string;
  body?: string;
}
