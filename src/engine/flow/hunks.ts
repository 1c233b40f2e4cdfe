import { normalizeText } from '../workspace/decode';

export interface HunkLine {
  sign: '+' | '-' | ' ';
  text: string;
  /** Its line in the new file; for a removed line, the line that follows the gap. */
  newLine: number;
}

export interface Hunk {
  oldStart: number;
  newStart: number;
  /** Counted from the lines that are there, whatever the header claims. */
  newLines: number;
  /** What follows the second `@@`: usually the enclosing definition. */
  heading: string;
  lines: HunkLine[];
  /** False when the diff gave no line numbers, so that they count from the hunk's own start. */
  located: boolean;
}

const HEADER = /^@@+ ?(?:-(\d{1,9})(?:,\d+)? \+(\d{1,9})(?:,(\d+))? ?)?(?:@@+)?/;
const GIT_HEADER =
  /^(?:diff --git |index [\da-f]+\.\.|Index: |={20}|(?:new|deleted) file mode |similarity index |rename (?:from|to) |(?:old|new) mode )/;

function hunkFrom(header = ''): Hunk {
  const [matched = '', oldStart, newStart = '1', newCount] = HEADER.exec(header) ?? [];
  return {
    oldStart: Number(oldStart ?? 1),
    // An empty range names the line before it.
    newStart: Math.max(1, Number(newStart) + (newCount === '0' ? 1 : 0)),
    newLines: 0,
    heading: header.slice(matched.length).trim(),
    lines: [],
    located: oldStart !== undefined,
  };
}

/** Within a hunk, `--- a` and `+++ b` may be a changed SQL comment; as file names they come before a header. */
function startsFileNames(lines: string[], index: number, isInHunk: boolean): boolean {
  const isPair = lines[index]?.startsWith('--- ') && lines[index + 1]?.startsWith('+++ ');
  return Boolean(isPair && (!isInHunk || lines[index + 2]?.startsWith('@@')));
}

/** Reads a unified diff as tools and people write it: with or without file headers, counts or `@@` lines. */
export function parseHunks(diff: string): Hunk[] {
  const hunks: Hunk[] = [];
  const lines = normalizeText(diff).split('\n');
  while (lines.at(-1) === '') lines.pop();
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index] ?? '';
    if (startsFileNames(lines, index, hunks.length > 0)) index++;
    else if (line.startsWith('@@')) hunks.push(hunkFrom(line));
    else if (!line.startsWith('\\ ') && !GIT_HEADER.test(line)) {
      const hunk = hunks.at(-1) ?? hunkFrom();
      if (hunks.length === 0) hunks.push(hunk);
      const first = line.charAt(0);
      const sign = first === '+' || first === '-' ? first : ' ';
      hunk.lines.push({ sign, text: first === sign ? line.slice(1) : line, newLine: hunk.newStart + hunk.newLines });
      if (sign !== '-') hunk.newLines++;
    }
  }
  return hunks.filter((hunk) => hunk.lines.length > 0);
}
