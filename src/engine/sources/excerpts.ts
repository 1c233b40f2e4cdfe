import type { LineRange } from '../../protocol/context';
import { windowsOf } from '../index/spans';
import type { FileText } from '../index/texts';
import { definitionAt, type Definition } from '../index/types';

const WINDOW = { lines: 12, longest: 16 };

/** A range in pieces small enough to weigh one by one. */
export const piecesOf = (file: FileText, range: LineRange): LineRange[] =>
  windowsOf(range, file.lines, WINDOW.lines, WINDOW.longest);

export const lineRange = (line: number): LineRange => ({ startLine: line, endLine: line });

/** A range, after the signatures of the definitions that it lies in. */
export function withSignatures({ definitions }: FileText, range: LineRange): LineRange[] {
  const ranges = [range];
  let outer = definitions[definitionAt(definitions, range.startLine)];
  for (; outer; outer = definitions[outer.parent]) {
    if (outer.line < range.startLine && outer.kind !== 'module') ranges.unshift(lineRange(outer.line));
  }
  return ranges;
}

/** The definitions whose signatures make a file's outline, outermost first. */
export function outlineOf({ definitions }: FileText): Definition[] {
  const depthOf = (definition: Definition): number => {
    const parent = definitions[definition.parent];
    if (!parent) return 0;
    return parent.kind === 'function' ? Infinity : depthOf(parent) + Number(parent.kind !== 'module');
  };
  const listed = definitions.filter(({ kind }) => kind !== 'value' && kind !== 'module');
  return [0, 1, 2].flatMap((depth) => listed.filter((definition) => depthOf(definition) === depth));
}
