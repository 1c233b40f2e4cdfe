import type { IndexedFile } from '../index/code-index';
import { stemOf } from '../index/terms';
import { partsOf, wordsOf } from '../index/words';
import { addAt, normalize, Evidence, rarity } from './evidence';
import type { Query } from './query';

/** BM25's saturation and length normalisation. */
const CHUNK = { k1: 1.2, b: 0.6 };
const FILE = { k1: 2, b: 0.8 };

/** BM25 over chunks and over whole files, and the question's terms in the names of symbols, files and folders. */
export function findWords(evidence: Evidence, { terms }: Pick<Query, 'terms'>): void {
  for (const [term, weight] of terms) {
    const value = scoreBodies(evidence, term, weight);
    evidence.termValues.set(term, value);
    scoreSymbols(evidence, term, weight);
  }
  scorePaths(evidence, terms);
  for (const signal of ['words', 'fileWords', 'symbol', 'fileSymbols', 'fileName', 'folder'] as const) {
    normalize(evidence.of(signal));
  }
}

/** BM25 over whole files for a report's title alone, which a long body would drown. */
export function findTitle(evidence: Evidence, titleTerms: Query['terms']): void {
  const own = new Evidence(evidence.index);
  for (const [term, weight] of titleTerms) scoreBodies(own, term, weight);
  normalize(own.of('fileWords'));
  evidence.strengths.set('fileTitle', own.of('fileWords'));
}

function scoreBodies(evidence: Evidence, term: string, weight: number): number {
  const { view, index } = evidence;
  const [chunkScores, fileScores] = [evidence.of('words'), evidence.of('fileWords')];
  const postings = view.postings('body', term);
  if (postings.length === 0) return 0;
  const value = weight * rarity(postings.length, index.chunkCount);
  const perWord = (CHUNK.k1 * CHUNK.b * index.chunkCount) / index.wordCount;
  const base = CHUNK.k1 * (1 - CHUNK.b);
  for (const posting of postings) {
    const count = posting & 255;
    addAt(chunkScores, posting >>> 8, (value * count) / (count + base + perWord * (view.lengthOf[posting >>> 8] ?? 0)));
  }
  const { files, counts } = byFile(evidence, postings);
  const fileValue = (weight * rarity(files.length, index.files.size) + value) / 2;
  const meanLength = index.wordCount / index.files.size;
  files.forEach((id, i) => {
    const count = counts[i] ?? 0;
    const length = view.files[id]?.length ?? 0;
    addAt(fileScores, id, (fileValue * count) / (count + FILE.k1 * (1 - FILE.b + (FILE.b * length) / meanLength)));
  });
  return value;
}

function scoreSymbols(evidence: Evidence, term: string, weight: number): void {
  const { view, index } = evidence;
  const postings = view.postings('symbol', term);
  const [chunkScores, fileScores] = [evidence.of('symbol'), evidence.of('fileSymbols')];
  const value = weight * rarity(postings.length, index.chunkCount);
  for (const posting of postings) addAt(chunkScores, posting >>> 8, value);
  const { files, counts } = byFile(evidence, postings);
  const fileValue = weight * rarity(files.length, index.files.size);
  files.forEach((id, i) => addAt(fileScores, id, (fileValue * (counts[i] ?? 0)) / ((counts[i] ?? 0) + 1)));
}

function scorePaths(evidence: Evidence, terms: Query['terms']): void {
  const { view, index } = evidence;
  const matchedParts = new Map<IndexedFile, number>();
  for (const [term, weight] of terms) {
    for (const [field, signal] of [
      ['file', 'fileName'],
      ['folder', 'folder'],
    ] as const) {
      const postings = view.postings(field, term);
      const value = weight * rarity(postings.length, index.files.size);
      for (const posting of postings) {
        const { file } = view.locate(posting >>> 8);
        addAt(evidence.of(signal), file.id, value);
        if (field === 'file') matchedParts.set(file, (matchedParts.get(file) ?? 0) + 1);
      }
    }
  }
  // `router.ts` is more about routers than `router-test-helpers.ts` is.
  const scores = evidence.of('fileName');
  for (const [file, matched] of matchedParts) {
    scores[file.id] = (scores[file.id] ?? 0) * Math.min(1, matched / namePartsOf(file));
  }
}

const partCounts = new WeakMap<IndexedFile, number>();

function namePartsOf(file: IndexedFile): number {
  const count = partCounts.get(file) ?? wordsOf(stemOf(file.place.relative)).flatMap(partsOf).length;
  partCounts.set(file, count);
  return count;
}

/** The files that some postings lie in, each with the sum of their counts. */
export function byFile({ view }: Pick<Evidence, 'view'>, postings: number[]): { files: number[]; counts: number[] } {
  const [files, counts]: [number[], number[]] = [[], []];
  let last = -1;
  for (const posting of postings) {
    const id = view.fileOf[posting >>> 8] ?? 0;
    if (id === files[last]) counts[last] = (counts[last] ?? 0) + (posting & 255);
    else {
      last = files.push(id) - 1;
      counts.push(posting & 255);
    }
  }
  return { files, counts };
}
