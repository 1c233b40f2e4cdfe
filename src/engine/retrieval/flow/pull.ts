import { termsOf } from '../../index/words';
import type { Query } from '../query';
import type { RankedChunk } from '../ranking';
import { cluesFrom } from './clues';
import type { Spot } from './spots';

/** Words that point at the current work without naming anything in it. */
const POINTING = new Set(
  termsOf(`finish complete continue proceed go ahead next now rest remaining else other everywhere here still again
  change edit update refactor rename apply make fix mend debug solve help explain review check look see tell show write add
  fail failure broken break wrong error bug problem issue crash work happen going cause mean need missing miss left doing done
  did get got not doesn't don't isn't won't pass right correct ok code file function line thing anything something test
  last latest recent current call caller use usage place summarise summarize describe method`),
);

/** The question without the words that only point. */
export function substanceOf(query: Query): string[] {
  const own = new Set(termsOf(query.meaning));
  return [...(query.shape === 'report' ? query.terms.keys() : own)].filter((term) => !POINTING.has(term));
}

/**
 * How far the current work should steer retrieval, from 0 to 1. A question about something else scores near 0: its
 * terms do not occur in the work, and the files being worked on are not among its results.
 */
export function pullOf(
  substance: string[],
  termValues: Map<string, number>,
  spots: Spot[],
  results: RankedChunk[],
): number {
  const { terms } = cluesFrom(spots);
  const valueOf = (some: string[]) => some.reduce((sum, term) => sum + (termValues.get(term) ?? 0), 0);
  const total = valueOf(substance);
  if (total === 0) return 1;
  const shared = valueOf(substance.filter((term) => terms.has(term))) / total;
  const paths = new Set(spots.map(({ path }) => path));
  const found = results.find(({ file }) => paths.has(file.path))?.relevance ?? 0;
  return Math.min(1, Math.max(2 * shared, found ** 2) ** 2);
}
