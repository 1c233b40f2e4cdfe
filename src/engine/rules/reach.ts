import { join, relative, sep } from 'node:path';
import { pathWithin, type Place, type Roots } from '../workspace/roots';
import type { Rule } from './rule-loader';

/** The part of the workspace that a rule is about. */
export interface Reach {
  /** Its workspace path, ending in `/`, when that is less than the whole workspace. */
  folder?: string;
  /** Whether it is active whatever the files. */
  isEverywhere: boolean;
  /** Whether it waits for a file in a folder below a root. */
  isSubfolder: boolean;
  isActive(files: readonly Place[]): boolean;
  /** A file's path from each folder at which the rule's patterns may start; none for a file out of reach. */
  pathsOf(file: Place): string[];
}

const EVERYWHERE = { isEverywhere: true, isSubfolder: false, isActive: () => true };

export function reachOf({ owner: { dir, home }, format }: Rule, roots: Roots): Reach {
  if (!home) return { ...EVERYWHERE, pathsOf: (file) => [file.relative] };
  const covered = roots.list.filter((root) => pathWithin(dir, root.dir) !== undefined);
  const isNested = covered.length === 0;
  const prefix = join(dir, sep);
  const holds = ({ absolute }: Place) => (absolute + sep).startsWith(prefix);
  const pathsOf = (file: Place) => {
    if (!holds(file)) return [];
    const fromOwner = file.absolute.slice(prefix.length).replaceAll(sep, '/');
    return isNested ? [fromOwner, file.relative] : [fromOwner];
  };
  if (covered.length === roots.list.length) return { ...EVERYWHERE, pathsOf };

  const below = isNested ? `${relative(home.root.dir, dir).replaceAll(sep, '/')}/` : '';
  const folder = covered.length > 1 ? undefined : home.root.prefix + below;
  // Windsurf's triggers mean the same wherever the rules folder lies; the other tools keep a rule to its folder.
  const isSubfolder = isNested && format !== 'windsurf';
  if (isSubfolder) return { folder, isEverywhere: false, isSubfolder, isActive: (files) => files.some(holds), pathsOf };
  if (roots.list.length === 1) return { ...EVERYWHERE, folder, pathsOf };
  // With no file to tell which root is meant, every root's rules are sent.
  const isInRoot = (file: Place) => holds(file) || file.root === home.root;
  const isActive = (files: readonly Place[]) => files.length === 0 || files.some(isInRoot);
  return { folder, isEverywhere: false, isSubfolder, isActive, pathsOf };
}
