import type { RuleWarning } from '../../protocol/rules';

export interface Field {
  line: number;
  /** The text after the colon, then each line that continues it, all trimmed. */
  parts: string[];
}

export interface Header {
  /** By key, in lower case and without `_` or `-`. */
  fields: Map<string, Field>;
  body: string;
  warnings: RuleWarning[];
}

export const GLOB_KEYS = ['globs', 'glob', 'applyto', 'appliesto', 'paths'];
const KNOWN_KEYS = new Set(['trigger', 'description', 'alwaysapply', 'name', ...GLOB_KEYS]);
const KEY = /^["']?([a-z][\w-]{0,60})["']?\s{0,8}[:：]/i;
const ACTIVATION = /^\s{0,8}(?:trigger|alwaysApply|applyTo|globs)\s{0,8}[:=]/i;
const LINES_SEARCHED_FOR_HEADER = 6;
const QUOTES: Record<string, string> = { '"': '"', "'": "'", '“': '”', '‘': '’', '`': '`' };

/** Word processors and notes apps turn `---` into a long dash. */
const isFence = (line: string) => /^(?:-{3,}|-?[—–]{1,3}-?)$/.test(line.trim());
const isBlankOrComment = (line: string) => /^(?:<!--.*-->)?$/.test(line.trim());
const indentOf = (line: string) => line.length - line.trimStart().length;

export const withoutHeader = (text: string): Header => ({ fields: new Map(), body: text, warnings: [] });

/** Splits a rule into header and body. Headers look like YAML but often are not, so they are read line by line. */
export function parseHeader(text: string): Header {
  const lines = text.split('\n');
  const none = { ...withoutHeader(text), warnings: unreadHeaderIn(lines) };
  const start = lines.findIndex((line) => !isBlankOrComment(line)) + 1;
  if (!isFence(lines[start - 1] ?? '')) return none;

  const close = lines.findIndex((line, i) => i >= start && (isFence(line) || line.trimEnd() === '...'));
  const bodyStart = startOfProse(lines, start, close < 0 ? lines.length : close, close >= 0);
  const isClosed = bodyStart === close;
  const { fields, warnings, strays } = readFields(lines, start, bodyStart);
  const isRecognised = [...fields.keys()].some((key) => KNOWN_KEYS.has(key));
  // Without a key that we know, the dashes may be a horizontal rule, and what follows them must not be lost.
  if (!isRecognised && (!isClosed || strays.length > 0 || !looksLikeData(lines.slice(start, close)))) return none;

  if (!isClosed) warnings.push({ line: start, message: 'The header has no closing "---".' });
  for (const line of strays) {
    warnings.push({ line, message: 'This header line is not "key: value", so it is read as part of the rule.' });
  }
  const comments = lines.slice(0, start - 1).filter((line) => line.trim());
  const body = [
    ...comments,
    ...strays.map((line) => lines[line - 1]),
    ...lines.slice(isClosed ? close + 1 : bodyStart),
  ];
  return { fields, body: body.join('\n'), warnings };
}

function unreadHeaderIn(lines: string[]): RuleWarning[] {
  const line = lines.slice(0, LINES_SEARCHED_FOR_HEADER).findIndex((text) => ACTIVATION.test(text)) + 1;
  const message = 'This is read as rule text. A header is "key: value" lines between two "---" lines, at the very top.';
  return line > 0 ? [{ line, message }] : [];
}

function looksLikeData(lines: string[]): boolean {
  const unindented = lines.filter((line) => /^[^\s-]/.test(line));
  return unindented.length === 0 || unindented.some((line) => /^[a-z][\w-]*:/.test(line));
}

/** Where the header ends. Later dashes close it only if no paragraph of prose comes first. */
function startOfProse(lines: string[], start: number, end: number, hasFence: boolean): number {
  const block = lines.slice(start, end);
  const isKnown = (line: string) => KNOWN_KEYS.has(keyOf(line.trim()) ?? '');
  const isData = (line: string) => /^[\s\]]|^$/.test(line) || /^[a-z][\w-]*:/.test(line);
  const lastKnown = block.findLastIndex(isKnown);
  const gap = block.findIndex((line, i) => i > lastKnown && !line.trim() && !isData(block[i + 1] ?? ''));
  if (hasFence)
    return gap < 0 || block.slice(gap).every((line) => isData(line) || line.startsWith('# ')) ? end : start + gap;
  const prose = block.findIndex((line, i) => i === gap || !(isKnown(line) || isData(line) || line.startsWith('- ')));
  return prose < 0 ? end : start + prose;
}

function keyOf(line: string): string | undefined {
  return KEY.exec(line)?.[1]?.toLowerCase().replace(/[_-]/g, '');
}

function readFields(lines: string[], start: number, end: number) {
  const fields = new Map<string, Field>();
  const warnings: RuleWarning[] = [];
  const strays: number[] = [];
  let last: { key: string; indent: number; field: Field } | undefined;
  for (const [i, raw] of lines.slice(start, end).entries()) {
    const [line, text, indent] = [start + i + 1, raw.trim(), indentOf(raw)];
    const isNested = last !== undefined && indent > last.indent;
    if (!text || (text.startsWith('#') && !(isNested && last?.key === 'description'))) continue;
    const key = keyOf(text);
    // A known key that was indented by mistake still counts, unless the line above opened a block.
    if (key && (!isNested || (KNOWN_KEYS.has(key) && !/^([|>]|$)/.test(last?.field.parts[0] ?? '')))) {
      if (fields.has(key) && KNOWN_KEYS.has(key))
        warnings.push({ line, message: 'This key is repeated; the last one counts.' });
      last = { key, indent, field: { line, parts: [text.replace(KEY, '').trim()] } };
      fields.set(key, last.field);
    } else if (last && (isNested || /^[-\]]/.test(text) || continuesUnindented(last.key, text))) {
      last.field.parts.push(text);
    } else strays.push(line);
  }
  return { fields, warnings, strays };
}

function continuesUnindented(key: string, text: string): boolean {
  return key === 'description' || (GLOB_KEYS.includes(key) && /^["'*]|^\S+$/.test(text));
}

export function unquote(text: string): string {
  const closing = QUOTES[text.charAt(0)];
  if (!closing || text.length < 2 || !text.endsWith(closing)) return text;
  const inner = text.slice(1, -1);
  if (inner.replace(/\\.|''/g, '').includes(closing)) return text;
  return closing === "'" ? inner.replaceAll("''", "'") : inner.replace(/\\(["\\])/g, '$1');
}

export const withoutComment = (text: string): string => text.replace(/(^|\s)#.*/s, '').trim();

export const isNull = (text: string): boolean => /^(|~|null)$/i.test(text);

/** Free text, such as a description, in which `#` and `:` are ordinary characters. */
export function textOf(field: Field | undefined): string | undefined {
  const parts = field?.parts.filter((part, i) => i > 0 || !/^[|>][+\-\d]{0,2}$/.test(part)) ?? [];
  const text = unquote(parts.join(' ').trim()).trim();
  return isNull(text) ? undefined : text;
}

/** A keyword, such as a trigger, in lower case and with its letters and digits only. */
export function wordOf(field: Field | undefined): string | undefined {
  const text = field?.parts.map(withoutComment).join('') ?? '';
  return isNull(text) ? undefined : text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '') || undefined;
}
