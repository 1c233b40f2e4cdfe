import { nameKey, stemOf } from '../../index/terms';
import { isFiller, isKeyword, termsOfWord, wordsOf } from '../../index/words';
import type { Spot } from './spots';

/** Words as written, each with the weight of the strongest spot that has it. */
export type Names = Map<string, number>;

/** What the spots give to search for. */
export interface Clues {
  /** In added lines only, in removed lines only, and in either. */
  added: Names;
  removed: Names;
  changed: Names;
  /** In the lines around the change. */
  around: Names;
  /** The functions and the types that hold the spots. */
  functions: Names;
  types: Names;
  /** The names of the spots' files. */
  stems: Names;
  /** Index terms for all of these. */
  terms: Map<string, number>;
}

const MOST_NAMES = 60;
const MOST_TERMS = 80;
const LONGEST_LINE = 300;

export const namesIn = (lines: string[]): Set<string> =>
  new Set(
    lines
      .flatMap((line) => wordsOf(line.slice(0, LONGEST_LINE)))
      .filter((word) => word.length > 2 && !isFiller(word) && !isKeyword(word) && !/^\d/.test(word)),
  );

/** The term that stands for a whole name. */
export const wholeTermOf = (name: string): string => termsOfWord(name)[0] ?? nameKey(name);

export function cluesFrom(spots: Spot[]): Clues {
  const clues: Clues = {
    added: new Map(),
    removed: new Map(),
    changed: new Map(),
    around: new Map(),
    functions: new Map(),
    types: new Map(),
    stems: new Map(),
    terms: new Map(),
  };
  const note = (names: Names, found: Iterable<string>, weight: number) => {
    for (const name of found) if (names.size < 10 * MOST_NAMES) names.set(name, Math.max(weight, names.get(name) ?? 0));
  };
  for (const { added, removed, around, enclosing, path, weight } of spots) {
    const [after, before] = [namesIn(added), namesIn(removed)];
    note(
      clues.added,
      [...after].filter((name) => !before.has(name)),
      weight,
    );
    note(
      clues.removed,
      [...before].filter((name) => !after.has(name)),
      weight,
    );
    note(clues.changed, [...after, ...before], weight);
    note(clues.around, namesIn(around), weight);
    note(clues.stems, [stemOf(path)], weight);
    for (const { name, kind } of enclosing) note(kind === 'type' ? clues.types : clues.functions, [name], weight);
  }
  const shares = [
    [clues.changed, 0.6],
    [clues.added, 0.4],
    [clues.removed, 0.6],
    [clues.around, 0.2],
    [clues.functions, 1],
    [clues.types, 0.3],
    [clues.stems, 0.3],
  ] as const;
  for (const [names, share] of shares) {
    const terms: Names = new Map();
    for (const [name, weight] of names)
      note(
        terms,
        wordsOf(name)
          .filter((word) => !isFiller(word))
          .flatMap(termsOfWord),
        weight,
      );
    for (const [term, weight] of terms) clues.terms.set(term, (clues.terms.get(term) ?? 0) + share * weight);
    keepStrongest(names, MOST_NAMES);
  }
  keepStrongest(clues.terms, MOST_TERMS);
  return clues;
}

/** Among equals, longer names are rarer and so say more. */
function keepStrongest(names: Names, most: number): void {
  const order = [...names].sort((a, b) => b[1] - a[1] || b[0].length - a[0].length);
  for (const [name] of order.slice(most)) names.delete(name);
}
