import ignore, { type Ignore } from 'ignore';

/** Gitignore patterns, asked about one entry at a time: what they say of its folders is the caller's business. */
class Patterns {
  private readonly rules: Ignore;
  private readonly withOpenFolders = new Map<string, Ignore>();

  constructor(
    lines: string[],
    private readonly ignoreCase: boolean,
  ) {
    this.rules = this.empty().add(lines);
  }

  /** A folder's path ends in `/`. */
  match(path: string): 'excluded' | 'reopened' | undefined {
    let result = this.rules.test(path);
    const folder = path.slice(0, path.lastIndexOf('/', path.length - 2) + 1);
    if (result.ignored && folder && this.rules.ignores(folder)) result = this.openedDownTo(folder).test(path);
    if (result.ignored) return 'excluded';
    return result.unignored ? 'reopened' : undefined;
  }

  private openedDownTo(folder: string): Ignore {
    let rules = this.withOpenFolders.get(folder);
    if (!rules) {
      const names = folder.replace(/[\\*?[\]]/g, '\\$&').split('/');
      const folders = names.slice(0, -1).map((_, depth) => `!/${names.slice(0, depth + 1).join('/')}/`);
      rules = this.empty().add(this.rules).add(folders);
      this.withOpenFolders.set(folder, rules);
    }
    return rules;
  }

  private empty(): Ignore {
    return ignore({ ignoreCase: this.ignoreCase, allowRelativePaths: true });
  }
}

const hasName = (pattern: string): boolean => /[^*?/.\s]/.test(pattern);
const segmentsOf = (pattern: string): string[] => pattern.split('/').filter(Boolean);

/** One ignore file. Paths are absolute, with `/`, below `dir`; a folder's ends in `/`. */
export class IgnoreFile {
  /** A line such as `!*`, which reopens whatever Git ignores. */
  readonly reopensAll: boolean;
  private readonly all: Patterns;
  private readonly named: Patterns;
  private readonly deep: Patterns;
  private readonly foldersOfDeep: Patterns;

  constructor(
    /** What reasons call it. */
    readonly label: string,
    /** Ends in `/`. */
    private readonly dir: string,
    text: string,
    ignoreCase: boolean,
  ) {
    const lines = text.normalize().split('\n');
    const negations = lines.filter((line) => line.startsWith('!')).map((line) => line.slice(1).trimEnd());
    const deep = negations.filter((pattern) => segmentsOf(pattern).length > 1);
    const folders = deep.map(segmentsOf).flatMap((names) => names.map((_, i) => `/${names.slice(0, i).join('/')}/`));
    const named = negations.filter((pattern) => hasName(segmentsOf(pattern).at(-1) ?? ''));
    this.reopensAll = negations.some((pattern) => /^\/?\*+(\/\*+)?$/.test(pattern));
    this.all = new Patterns(lines, ignoreCase);
    this.named = new Patterns(named, ignoreCase);
    this.deep = new Patterns(deep, ignoreCase);
    this.foldersOfDeep = new Patterns(folders.filter(hasName), ignoreCase);
  }

  match(path: string): 'excluded' | 'reopened' | undefined {
    return this.all.match(this.within(path));
  }

  /** Whether a `!` line spells out this entry's name, rather than catching it with a bare wildcard. */
  reopensByName(path: string): boolean {
    return this.named.match(this.within(path)) !== undefined;
  }

  /** Whether a `!` line spells out the way to this entry, as `!node_modules/pkg` does. */
  reopensByPath(path: string): boolean {
    return this.deep.match(this.within(path)) !== undefined;
  }

  /** Whether such a line leads through this folder. */
  leadsThrough(folder: string): boolean {
    return this.foldersOfDeep.match(this.within(folder)) !== undefined;
  }

  private within(path: string): string {
    return path.slice(this.dir.length).normalize();
  }
}
