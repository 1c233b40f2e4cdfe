import { structuredPatch } from 'diff';

const CONTEXT_LINES = 2;
/** The cost of a diff grows with the square of the number of changed lines. */
const MAX_CHANGED_LINES = 300;
const LINES_OF_A_REWRITE = 40;
const MAX_HEADING_DISTANCE = 300;
const MAX_HEADING_CHARS = 120;
const CONTROL_FLOW =
  /^\s*(?:[^\p{L}_$\s]|(?:if|else|elif|for|foreach|while|do|switch|case|match|try|catch|except|finally|with|return)\b)/u;

const indentOf = (line: string): number => line.search(/\S/);

/** The nearest line above that is less indented and is no mere branch or loop: most often the enclosing definition. */
function headingFor(lines: string[], changed: number, changedText: string): string {
  let indent = indentOf(changedText);
  for (let index = changed - 1; index >= Math.max(0, changed - MAX_HEADING_DISTANCE) && indent > 0; index--) {
    const line = lines[index] ?? '';
    if (indentOf(line) < 0 || indentOf(line) >= indent || /^\s*[)\]{]/.test(line)) continue;
    if (!CONTROL_FLOW.test(line)) return line.length <= MAX_HEADING_CHARS ? ` ${line.trim()}` : '';
    indent = indentOf(line);
  }
  return '';
}

function linesOf(text: string): string[] {
  return text === '' ? [] : text.replace(/\n$/, '').split('\n');
}

/** Unified hunks between two texts with `\n` line ends, at a bounded cost; empty when their lines are the same. */
export function diffOfEdit(before: string, after: string): string {
  const [oldLines, newLines] = [linesOf(before), linesOf(after)];
  const shorter = Math.min(oldLines.length, newLines.length);
  let [head, tail] = [0, 0];
  while (head < shorter && oldLines[head] === newLines[head]) head++;
  while (head + tail < shorter && oldLines.at(-1 - tail) === newLines.at(-1 - tail)) tail++;

  const skipped = Math.max(0, head - CONTEXT_LINES);
  const middle = (lines: string[]) => lines.slice(skipped, lines.length - Math.max(0, tail - CONTEXT_LINES));
  const textOf = (lines: string[]) =>
    middle(lines)
      .map((line) => `${line}\n`)
      .join('');
  const options = { context: CONTEXT_LINES, maxEditLength: MAX_CHANGED_LINES };
  const patch = structuredPatch('', '', textOf(oldLines), textOf(newLines), '', '', options);
  if (!patch)
    return rewriteOf(oldLines.slice(head, oldLines.length - tail), newLines.slice(head, newLines.length - tail), head);

  return patch.hunks
    .flatMap(({ oldStart, oldLines: oldCount, newStart, newLines: newCount, lines }) => {
      const firstChange = lines.findIndex((line) => !line.startsWith(' '));
      const changedText = lines.find((line) => !line.startsWith(' ') && line.slice(1).trim())?.slice(1) ?? '';
      const heading = headingFor(newLines, skipped + newStart - 1 + firstChange, changedText);
      return [
        `@@ -${rangeOf(skipped + oldStart, oldCount)} +${rangeOf(skipped + newStart, newCount)} @@${heading}`,
        ...lines,
      ];
    })
    .join('\n');
}

const rangeOf = (start: number, count: number): string => `${count === 0 ? start - 1 : start},${count}`;

function rewriteOf(removed: string[], added: string[], linesAbove: number): string {
  const side = (sign: string, lines: string[]) => [
    ...lines.slice(0, LINES_OF_A_REWRITE).map((line) => sign + line),
    ...(lines.length > LINES_OF_A_REWRITE ? [`\\ ${lines.length - LINES_OF_A_REWRITE} more lines`] : []),
  ];
  const header = `@@ -${rangeOf(linesAbove + 1, removed.length)} +${rangeOf(linesAbove + 1, added.length)} @@`;
  return [header, ...side('-', removed), ...side('+', added)].join('\n');
}
