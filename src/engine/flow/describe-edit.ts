import { type Hunk, type HunkLine, parseHunks } from './hunks';

/** Says whether this line of the file is already in the prompt. */
export type IsShown = (path: string, line: number, text: string) => boolean;

export interface EditView {
  /** Such as `lines 12-14, +3 -1`. */
  summary: string;
  /** The diff without the lines that the prompt has elsewhere; empty when no line is left. */
  body: string;
  /** Whether added lines were left out because they are shown. */
  refersToFile: boolean;
}

const MAX_BODY_LINES = 60;
const MAX_RANGES = 4;

const rangeText = (first: number, last: number): string => (first === last ? `${first}` : `${first}-${last}`);
const linesText = (ranges: string[]): string => `line${/[-,]/.test(ranges.join()) ? 's' : ''} ${ranges.join(', ')}`;

function hunkBody(hunk: Hunk, isShown: (line: HunkLine) => boolean, isRepeat: (text: string) => boolean): string[] {
  const body: string[] = [];
  let run: HunkLine[] = [];
  const endRun = () => {
    const [first, last] = [run[0], run.at(-1)];
    if (first && last) {
      const where = hunk.located ? linesText([rangeText(first.newLine, last.newLine)]) : `${run.length} lines`;
      body.push(`(${where} added, shown with the file)`);
    }
    run = [];
  };
  for (const line of hunk.lines) {
    const isBlank = !line.text.trim();
    if (line.sign === '+' && (isBlank ? run.length > 0 : isShown(line))) {
      run.push(line);
      continue;
    }
    endRun();
    if (line.sign !== ' ' || !(isBlank || isShown(line) || isRepeat(line.text))) body.push(line.sign + line.text);
  }
  endRun();
  return body;
}

/** A heading is a line of code, which may be shown already; the name in it says as much. */
function nameIn(heading: string): string | undefined {
  const called = [...heading.slice(0, 200).matchAll(/(?<![\w$])([\w$]+) ?(?:\(|<|= ?(?:async )?\()/g)].map(
    (match) => match[1],
  );
  const declared = /\b(?:class|struct|enum|interface|trait|impl|module|type|def|const) ([\w$]+)/.exec(heading)?.[1];
  return declared ?? called.find((name) => !/^(?:func|function|async|pub)$/.test(name ?? ''));
}

/** `told` holds the lines that newer diffs of the file have given; this one's are added to it. */
export function viewOfEdit(path: string, diff: string, shown: IsShown, told: Set<string>): EditView | undefined {
  const changesIn = (hunk: Hunk) => hunk.lines.filter(({ sign }) => sign !== ' ');
  const hunks = parseHunks(diff);
  if (hunks.length === 0) return undefined;
  const ranges = hunks
    .filter((hunk) => hunk.located)
    .map((hunk) =>
      rangeText(changesIn(hunk)[0]?.newLine ?? hunk.newStart, changesIn(hunk).at(-1)?.newLine ?? hunk.newStart),
    );
  const count = (sign: string) => hunks.flatMap(changesIn).filter((line) => line.sign === sign).length;
  const names = [...new Set(hunks.flatMap(({ heading }) => nameIn(heading) ?? []))].slice(0, MAX_RANGES);
  const summary = [
    ...(names.length > 0 ? [`in ${names.join(', ')}`] : []),
    ...(ranges.length > 0
      ? [linesText(ranges.slice(0, MAX_RANGES)) + (ranges.length > MAX_RANGES ? ' and more' : '')]
      : []),
    `+${count('+')} -${count('-')}`,
  ].join(', ');

  const lines = hunks.flatMap((hunk) => [
    ...(hunks.length > 1 ? [hunk.located ? `@@ line ${hunk.newStart}` : '@@'] : []),
    ...hunkBody(
      hunk,
      ({ newLine, text }) => shown(path, newLine, text),
      (text) => told.has(`${path}\n${text}`),
    ),
  ]);
  const wanted = lines.length > MAX_BODY_LINES ? lines.filter((line) => !line.startsWith(' ')) : lines;
  const kept = wanted.slice(0, MAX_BODY_LINES);
  for (const line of kept) told.add(`${path}\n${line.slice(1)}`);
  if (wanted.length > kept.length) kept.push(`(${wanted.length - kept.length} more lines)`);
  const hasCode = kept.some((line) => /^[ +-]/.test(line));
  return { summary, body: hasCode ? kept.join('\n') : '', refersToFile: lines.some((line) => line.startsWith('(')) };
}
