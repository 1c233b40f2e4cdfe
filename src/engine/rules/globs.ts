import { Script, createContext, type Context } from 'node:vm';
import picomatch from 'picomatch';
import { isNull, withoutComment, type Field } from './header';

const LONGEST_GLOB = 1000;
const MOST_GLOBS = 500;
const SAFE_BRANCHES = 4;
const MATCH_TIMEOUT_MS = 500;

/** The patterns of a header field, whether written as a comma list, a quoted list, an array or a block list. */
export function globsOf(field: Field | undefined): string[] {
  return (field?.parts ?? [])
    .map((part) => withoutComment(part).replace(/^(-(\s|$)|[|>][+-]?$)/, ''))
    .flatMap((part) => splitList(part.replace(/["“”‘’`]/g, '')))
    .map(withoutListMarks)
    .flatMap(splitAtSpaces)
    .filter((glob) => !isNull(glob));
}

/** Splits outside braces and groups: at commas, semicolons and bars, and at a space before a `*`. */
export function splitList(text: string): string[] {
  const items: string[] = [];
  let [depth, start] = [0, 0];
  for (let i = 0; i < text.length; i++) {
    const character = text.charAt(i);
    if ('{('.includes(character)) depth++;
    else if ('})'.includes(character)) depth = Math.max(0, depth - 1);
    else if (depth === 0 && (',;|，、'.includes(character) || (text.startsWith(' *', i) && i > start))) {
      items.push(text.slice(start, i));
      start = i + 1;
    }
  }
  return [...items, text.slice(start)].map((item) => item.trim()).filter(Boolean);
}

/** A space may be part of a name, so it separates only words that each end as a pattern does. */
function splitAtSpaces(item: string): string[] {
  const words = item.split(/\s+/);
  return words.every((word) => /^[^{(]*(?:\.[a-z]\w{0,9}|\*)$/i.test(word)) ? words : [item];
}

/** An array's brackets are left unpaired by splitting, or enclose the whole item; those of `[id]/*.ts` do neither. */
function withoutListMarks(item: string): string {
  const surplus = item.split('[').length - item.split(']').length;
  let glob = item;
  if (surplus > 0) glob = item.replace(/^\[/, '');
  else if (surplus < 0) glob = item.replace(/\]$/, '');
  else if (/^\[.*\]$/.test(item) && item.indexOf(']') > item.lastIndexOf('[')) glob = item.slice(1, -1);
  return glob.trim().replace(/^'|'$/g, '').trim();
}

interface Pattern {
  glob: string;
  excludes: boolean;
  /** It has too few wildcards and choices to backtrack for long. */
  isSimple: boolean;
  regexes: RegExp[];
}

/** A rule's patterns. They match in any letter case, and one without a slash matches a name at any depth. */
export class GlobSet {
  /** Patterns that are not used, and why. */
  readonly problems: string[] = [];
  private patterns: Pattern[] = [];
  private readonly onlyExcludes: boolean;

  constructor(globs: readonly string[]) {
    if (globs.length > MOST_GLOBS) this.problems.push(`Only the first ${MOST_GLOBS} patterns are used.`);
    for (const glob of globs.slice(0, MOST_GLOBS)) {
      const regexes = glob.length > LONGEST_GLOB ? undefined : compile(isExclusion(glob) ? glob.slice(1) : glob);
      const isSimple = !glob.includes('(') && (glob.match(/\*+|\{/g)?.length ?? 0) <= SAFE_BRANCHES;
      if (regexes) this.patterns.push({ glob, excludes: isExclusion(glob), isSimple, regexes });
      else this.problems.push(`The pattern "${glob.slice(0, 60)}" is not valid or is too long, so it is not used.`);
    }
    this.onlyExcludes = globs.every(isExclusion);
  }

  /** The pattern that takes in a file, given its path from each folder that patterns may start at. */
  match(paths: readonly string[]): string | undefined {
    const hits = this.hits(paths.map((path) => path.normalize('NFC')));
    if (hits.some(({ excludes }) => excludes)) return undefined;
    return (this.onlyExcludes ? this.patterns : hits)[0]?.glob;
  }

  private hits(paths: readonly string[]): Pattern[] {
    const find = () =>
      this.patterns.filter(({ regexes }) => regexes.some((regex) => paths.some((path) => regex.test(path))));
    if (this.patterns.every(({ isSimple }) => isSimple)) return find();
    try {
      return withDeadline(find);
    } catch {
      this.problems.push('Matching takes too long, so the patterns with many wildcards are not used.');
      this.patterns = this.patterns.filter(({ isSimple }) => isSimple);
      return find();
    }
  }
}

const isExclusion = (glob: string) => glob.startsWith('!') && !glob.startsWith('!(');

function compile(glob: string): RegExp[] | undefined {
  const slashed = glob
    .normalize('NFC')
    .replace(/\\(?![[\](){}])/g, '/')
    .replace(/\/{2,}/g, '/')
    .replace(/,\s+/g, ',')
    // A route group such as `(shop)` is a folder's name, not a choice.
    .replace(/(^|\/)\(([^()|/]*)\)/g, '$1\\($2\\)');
  const bare = slashed.replace(/\/$/, '').replace(/(^|\/)\*\*(?=[^/*])/g, '$1**/*');
  const anchored = bare.includes('/') ? bare.replace(/^\.?\//, '') : `**/${bare}`;
  // A folder's name stands for all that is in it.
  const forms = /\*[^/]*$/.test(slashed) ? [anchored] : [anchored, `${anchored}/**`];
  // `.ts` may be a name, as `.env` is, or an ending.
  if (/^(?:\.\w+)+$/.test(slashed)) forms.push(`**/*${slashed}`);
  try {
    return forms.map((form) => picomatch.makeRe(form, { dot: true, nocase: true, debug: true }));
  } catch {
    return undefined;
  }
}

const CALL = new Script('work()');
let sandbox: Context | undefined;

/** A pattern with many wildcards can backtrack for hours, and only a script's timeout can interrupt a regex. */
function withDeadline<T>(work: () => T): T {
  sandbox ??= createContext();
  sandbox.work = work;
  return CALL.runInContext(sandbox, { timeout: MATCH_TIMEOUT_MS }) as T;
}
