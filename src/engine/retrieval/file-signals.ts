import { subjectOf } from '../index/terms';
import { normalize, raiseAt, type Evidence } from './evidence';
import type { History } from './flow/history';

/** Each further matching chunk of a file counts this much of the one before. */
const SPREAD_DECAY = 0.7;
const WEAK_MATCH = 0.25;

/** A file with several matching chunks is more surely about the question than a file with one. */
export function findSpread(evidence: Evidence, from: 'words' | 'meaning', into: 'wordSpread' | 'meaningSpread'): void {
  const { fileOf } = evidence.view;
  const byFile = new Map<number, number[]>();
  const ofChunks = evidence.of(from);
  for (let number = 0; number < ofChunks.length; number++) {
    const strength = ofChunks[number] ?? 0;
    if (strength < WEAK_MATCH) continue;
    const strengths = byFile.get(fileOf[number] ?? 0) ?? [];
    byFile.set(fileOf[number] ?? 0, strengths);
    strengths.push(strength);
  }
  const spread = evidence.of(into);
  for (const [id, strengths] of byFile) {
    spread[id] = strengths.sort((a, b) => a - b).reduce((sum, strength) => strength ** 2 + SPREAD_DECAY * sum, 0);
  }
  normalize(spread);
}

/** A test that matches the question speaks for the file that it is named after. */
export function findTested(evidence: Evidence): void {
  const { files } = evidence.view;
  const [words, spread, tested] = [evidence.of('fileWords'), evidence.of('wordSpread'), evidence.of('tested')];
  const bySubject = new Map<string, number>();
  for (const { id, role, path } of files) {
    const strength = ((words[id] ?? 0) + (spread[id] ?? 0)) / 2;
    if (role !== 'test' || strength < WEAK_MATCH) continue;
    bySubject.set(subjectOf(path), Math.max(strength, bySubject.get(subjectOf(path)) ?? 0));
  }
  for (const { id, role, path } of bySubject.size > 0 ? files : []) {
    if (role === 'source' && (words[id] ?? 0) > WEAK_MATCH)
      raiseAt(tested, id, (bySubject.get(subjectOf(path)) ?? 0) ** 2);
  }
}

/** Among files that match, the large and the lately changed are likelier to be meant. */
export function findPriors(evidence: Evidence, history: History | undefined): void {
  const [words, size, activity] = [evidence.of('fileWords'), evidence.of('size'), evidence.of('activity')];
  for (const { id, length, path } of evidence.view.files) {
    if (!words[id]) continue;
    size[id] = Math.min(1, Math.log1p(length / 200) / 4);
    activity[id] = Math.log1p(history?.activity.get(path) ?? 0);
  }
  normalize(activity);
}
