import { isLibraryPath, placesIn, type StackFrame } from './frames';

export interface FailureSummary {
  /** The failing tests, as the runner names them. */
  tests: string[];
  /** Error messages, each with the expected and actual values printed under it. */
  errors: string[];
  /** Most telling first; frames in dependencies only when there are no others. */
  places: StackFrame[];
}

const MAX_LINE_CHARS = 300;
const MAX_DETAILS = 6;

/** Each tool's way to name a failing test, the fullest first. Only the first that matches is used. */
const TEST_NAMES = [
  /^(?:FAILED|ERROR) (\S+\.py(?:::.+?)?)(?: - .*)?$/, // pytest
  /^(\S+\.py::.+?) (?:FAILED|ERROR)\b/,
  /^_{3,} (.+) _{3,}$/,
  /^(?:FAIL|ERROR): (\w+ \([\w.]+\))/, // unittest
  /^FAIL +(\S.* > .+)$/, // Vitest
  /^● (?!Console$)(.+)$/, // Jest
  /^--- FAIL: (\S+)/, // go test
  /^test (.+) \.\.\. FAILED$/, // cargo test
  /^---- (.+) stdout ----$/,
  /^not ok \d+ (?:- )?([^#]+)$/, // TAP
  /^[✖✕×✗] (?!failing tests:|\d+ problems?)(.+?)(?: \(?[\d.]+ ?m?s\)?)?$/, // node:test
  /^rspec \S+ # (.+)$/,
  /^\d+\) ([\w\\]+::\w+)/, // PHPUnit
  /^Failed (\S+) \[.+\]$/, // dotnet test
  /^\[ERROR\] (\S+) .*<<< (?:FAILURE|ERROR)!$(?<! in \S+ <<< \w+!)/, // Maven
  /^(\S+ > .+) FAILED$/, // Gradle
  /^FAIL:? +(\S*[./]\S+)/, // a whole file or package
];

const ERROR_LINES = [
  /^(?:Uncaught |Caused by: |Exception in thread "[^"]*" |Unhandled exception\. )?[\w.$\\]*(?:Error|Exception)(?: \[\w+\])?(?::|$)/,
  /(?:^|[:\]-] )(?:fatal |PHP Fatal |Parse )?error(?:\[\w+\]| [A-Z]+\d+)?: (?!\|-$)/i,
  /^panic: |panicked at |^expect\(.*\)\.|^Failed asserting |^Failure\/Error: |undefined reference to /,
  /^(?:\S+\.go:\d+(?::\d+)?:|\[ERROR\] \S+:\[[\d,]+\]) \S/,
  /^\d+:\d+ +error +\S/, // ESLint
  /:in [`'].*\(\w+(?:::\w+)*Error\)$/, // Ruby
];
const RECAP =
  /^error: (?:could not compile|test failed|aborting due|'\d+ subtests? failed)|^(?:FAILED|ERROR:?) \S+(?:\.py| \()/;
const DETAIL = /^(?:(?:expected|received|actual|left|right|got|want|symbol)\b[\w ]{0,20}:|[-+] |\S+ [!=]==? \S)/i;
/** rustc explains an error in a label beside the code. */
const RUST_EXCERPT = /^(?:--> |\d* *\|)/;
const INTRODUCES_MESSAGE = /panicked at .*:$|^error: \|-$/;

function failingTests(lines: string[]): string[] {
  for (const pattern of TEST_NAMES) {
    const names = [...new Set(lines.flatMap((line) => pattern.exec(line)?.[1] ?? []))];
    if (names.length > 0) return withoutGroups(names, lines);
  }
  return [];
}

/** Go, TAP and node:test report a group as failed beside the test in it that failed. */
function withoutGroups(names: string[], lines: string[]): string[] {
  const groups = new Set(lines.flatMap((line) => /^▶ (.+)/.exec(line)?.[1] ?? []));
  lines.forEach((line, index) => {
    const parent = /^--- FAIL: (\S+)\/[^/\s]+ /.exec(line)?.[1];
    const suite = line.startsWith('not ok') && lines.slice(index, index + 5).includes("type: 'suite'");
    groups.add(parent ?? (suite ? line.replace(/^not ok \d+ - /, '') : ''));
  });
  const leaves = names.filter((name) => !groups.has(name));
  return leaves.length > 0 ? leaves : names;
}

function detailsAfter(lines: string[], index: number): string[] {
  const details: string[] = [];
  for (const line of lines.slice(index + 1, index + 1 + MAX_DETAILS * 2)) {
    if (DETAIL.test(line)) details.push(line);
    else if (RUST_EXCERPT.test(line)) details.push(...(/\^ (\S.*)/.exec(line)?.slice(1) ?? []));
    else if (line) break;
  }
  return details.slice(0, MAX_DETAILS);
}

/** pytest marks each line of an explanation with `E`. */
function pytestErrors(lines: string[]): string[] {
  const blocks: string[][] = [];
  lines.forEach((line, index) => {
    if (!/^E(?: {3}|$)/.test(line)) return;
    if (blocks.length === 0 || !/^E(?: {3}|$)/.test(lines[index - 1] ?? '')) blocks.push([]);
    if (line !== 'E') blocks.at(-1)?.push(line.slice(1).trim());
  });
  const explained = blocks.map((block) => block.slice(0, MAX_DETAILS).join('\n')).filter(Boolean);
  return explained.length > 0
    ? explained
    : lines.flatMap((line) => /^(?:FAILED|ERROR) \S+\.py.*? - (.+)/.exec(line)?.[1] ?? []);
}

function otherErrors(lines: string[]): string[] {
  return lines.flatMap((line, index) => {
    const isIntroduced = INTRODUCES_MESSAGE.test(lines[index - 1] ?? '');
    const isError =
      !INTRODUCES_MESSAGE.test(line) && !RECAP.test(line) && ERROR_LINES.some((error) => error.test(line));
    return line && (isIntroduced || isError) ? [[line, ...detailsAfter(lines, index)].join('\n')] : [];
  });
}

/** What went wrong, read from the cleaned output of a test runner, a compiler or a crash. */
export function summarizeFailure(output: string): FailureSummary {
  const lines = output.split('\n').map((line) => line.trim().slice(0, MAX_LINE_CHARS));
  const fromPytest = pytestErrors(lines);
  const frames = placesIn(output).errors;
  const own = frames.filter(({ path }) => !isLibraryPath(path));
  return {
    tests: failingTests(lines),
    errors: [...new Set(fromPytest.length > 0 ? fromPytest : otherErrors(lines))],
    places: own.length > 0 ? own : frames,
  };
}
