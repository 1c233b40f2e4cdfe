import type { LineRange } from '../../protocol/context';
import type { Definition, Span } from './types';

/** A definition up to this long stays whole, members and all. */
const WHOLE_LINES = { type: 20, module: 0, section: 0, function: 80, value: 80, test: 40 };
const LONGEST_SPAN = 80;
const WINDOW_LINES = 50;
const SMALL_VALUE_LINES = 6;
const LEAD_IN = /^\s*(\/\/|\/\*|\*|#(?!\s*(include|define|if|else|endif|pragma))|@|--|\[[A-Z]|template\s*<)/;

/** Moves each definition's start up over the comments, attributes and decorators that touch it. */
export function withLeadIns(definitions: Definition[], lines: string[]): Definition[] {
  return definitions.map((definition) => {
    if (definition.kind === 'section') return definition;
    const floor = definitions[definition.parent]?.line ?? 0;
    let { startLine } = definition;
    while (startLine - 1 > floor && LEAD_IN.test(lines[startLine - 2] ?? '')) startLine--;
    return { ...definition, startLine };
  });
}

/** Divides a file into spans that do not overlap and that hold every line with a word on it. */
export function spansOf(definitions: Definition[], lines: string[]): Span[] {
  const children = new Map<number, number[]>();
  definitions.forEach(({ parent }, index) => {
    const siblings = children.get(parent) ?? [];
    children.set(parent, siblings);
    siblings.push(index);
  });
  const spans: Span[] = [];

  function add(startLine: number, endLine: number, definition: number): void {
    for (const range of windowsOf({ startLine, endLine }, lines, WINDOW_LINES, LONGEST_SPAN)) {
      const last = spans.at(-1);
      const own = lines.slice(range.startLine - 1, range.endLine);
      if (own.some((line) => /[\p{L}\p{N}]/u.test(line) && line.trim() !== 'end')) spans.push({ ...range, definition });
      else if (last && range.startLine - last.endLine <= 2 && own.length < 5) last.endLine = range.endLine;
    }
  }

  function divide(index: number, from: number, to: number): void {
    let next = from;
    for (const child of children.get(index) ?? []) {
      const definition = definitions[child];
      if (!definition || definition.line < next || definition.line > to) continue;
      const [start, end] = [Math.max(definition.startLine, next), Math.min(definition.endLine, to)];
      if (definition.kind === 'value' && end - definition.line < SMALL_VALUE_LINES) continue;
      add(next, start - 1, index);
      if (end - definition.line < WHOLE_LINES[definition.kind]) add(start, end, child);
      else divide(child, start, end);
      next = end + 1;
    }
    add(next, to, index);
  }

  divide(-1, 1, lines.length);
  return spans;
}

/** Cuts a range longer than `longest` into pieces of about `size` lines, at blank lines where it can. */
export function windowsOf(range: LineRange, lines: string[], size: number, longest: number): LineRange[] {
  const isBlank = (line: number) => !lines[line - 1]?.trim();
  const windows: LineRange[] = [];
  let last = range.endLine;
  while (last >= range.startLine && isBlank(last)) last--;
  for (let startLine = range.startLine; startLine <= last; startLine++) {
    if (isBlank(startLine)) continue;
    let endLine = last;
    if (last - startLine >= longest) {
      endLine = startLine + size - 1;
      while (endLine > startLine + size / 2 && !isBlank(endLine + 1)) endLine--;
      if (!isBlank(endLine + 1)) endLine = startLine + size - 1;
      while (isBlank(endLine)) endLine--;
    }
    windows.push({ startLine, endLine });
    startLine = endLine;
  }
  return windows;
}
