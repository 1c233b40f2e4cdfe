export interface Redacted {
  /** Has as many lines as the text that went in. */
  text: string;
  /** How many secrets were replaced. */
  count: number;
}

/** `code` must come through unchanged unless it surely holds a secret; `prose` (terminals, memories, logs) errs the other way. */
export type TextKind = 'code' | 'prose';

/** What everything passes on its way to the index, a prompt or a stored timeline. */
export interface Gate {
  /** Why a workspace path (or an absolute one) may never be shown, or undefined when it may. */
  whyClosed(path: string): string | undefined;
  redact(text: string, kind: TextKind): Redacted;
}
