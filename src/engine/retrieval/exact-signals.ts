import { nameKey, stemOf } from '../index/terms';
import type { Texts } from '../index/texts';
import { termsOf, wordsOf } from '../index/words';
import { addAt, normalize, raiseAt, type Evidence } from './evidence';
import { chunkAt, chunksWithAll, filesForModule, filesForPath } from './locate';
import type { Query } from './query';

const STRONGEST_DEFINITION = 4;
const MOST_SPELLING_CHECKS = 50;
const MOST_PHRASE_CHECKS = 12;
/** Each frame further from the failure counts this much of the one before. */
const FRAME_DECAY = 0.8;

/** Where the question's names are defined. A name that many files define says little about each. */
export function findDefinitions(evidence: Evidence, { names }: Query): void {
  if (names.size === 0) return;
  const { view } = evidence;
  const [chunkScores, fileScores] = [evidence.of('defines'), evidence.of('fileDefines')];
  for (const [key, { written, weight }] of names) {
    const postings = view.postings('defines', key);
    const bestInFile = new Map<number, number>();
    const strengths = postings.map((posting) => {
      const { file, chunk } = view.locate(posting >>> 8);
      const isSpelledAlike =
        postings.length > MOST_SPELLING_CHECKS ||
        file.definitions.some(({ name, line }) => name === written && chunk.startLine <= line && line <= chunk.endLine);
      const namesFile = postings.length <= MOST_SPELLING_CHECKS && nameKey(stemOf(file.path)) === key;
      const strength = ((posting & 255) / STRONGEST_DEFINITION) * (isSpelledAlike ? 1 : 0.5) * (namesFile ? 1 : 0.8);
      bestInFile.set(file.id, Math.max(strength, bestInFile.get(file.id) ?? 0));
      return strength;
    });
    const value = weight / Math.sqrt(bestInFile.size);
    postings.forEach((posting, i) => {
      addAt(chunkScores, posting >>> 8, value * (strengths[i] ?? 0));
      if (!evidence.definedNames.has(posting >>> 8)) evidence.definedNames.set(posting >>> 8, written);
    });
    for (const [id, strength] of bestInFile) addAt(fileScores, id, value * strength);
  }
  normalize(chunkScores, 0.5);
  normalize(fileScores, 0.5);
}

/** Files that the question names, and the places in its stack traces. */
export function findPlaces(evidence: Evidence, { paths, frames }: Query): void {
  const { index } = evidence;
  for (const path of paths) {
    const direct = filesForPath(index, path);
    const files = direct.length > 0 ? direct : filesForModule(index, path);
    for (const file of files)
      raiseAt(evidence.of('path'), file.id, (direct.length > 0 ? 1 : 0.6) / Math.sqrt(files.length));
  }
  let strength = 1;
  for (const { path, line, symbol } of frames) {
    const files = filesForPath(index, path).filter((file) => file.chunks.length > 0);
    for (const file of files) {
      // The trace may come from another version of the file, where a name holds better than a line does.
      const named = file.definitions.filter(({ name }) => name === symbol);
      const isSound =
        named.length === 0 || named.some(({ startLine, endLine }) => startLine <= line && line <= endLine);
      const [nearest] = named.sort((a, b) => Math.abs(a.line - line) - Math.abs(b.line - line));
      const at = isSound || !nearest ? line : nearest.line;
      raiseAt(evidence.of('frame'), chunkAt(file, at), strength / files.length);
      evidence.exactLines.set(chunkAt(file, at), at);
    }
    if (files.length > 0) strength *= FRAME_DECAY;
  }
}

/** Chunks that hold quoted text word for word. */
export function findPhrases(evidence: Evidence, { phrases }: Query, texts: Texts): void {
  const inOrder = (text: string) => ` ${wordsOf(text).join(' ').toLowerCase()} `;
  const wordScores = evidence.of('words');
  for (const phrase of phrases) {
    const wanted = inOrder(phrase);
    const candidates = chunksWithAll(evidence.view, [...new Set(termsOf(phrase))].slice(0, 8));
    candidates.sort((a, b) => (wordScores[b] ?? 0) - (wordScores[a] ?? 0));
    const hits = candidates.slice(0, MOST_PHRASE_CHECKS).flatMap((number) => {
      const { file, chunk } = evidence.view.locate(number);
      const lines = texts.ofIndexed(file)?.lines.slice(chunk.startLine - 1, chunk.endLine) ?? [];
      if (!inOrder(lines.join(' ')).includes(wanted)) return [];
      return [
        {
          number,
          line:
            chunk.startLine +
            Math.max(
              0,
              lines.findIndex((line) => inOrder(line).includes(wanted)),
            ),
        },
      ];
    });
    for (const { number, line } of hits) {
      raiseAt(evidence.of('phrase'), number, 1 / Math.sqrt(hits.length));
      evidence.exactLines.set(number, line);
    }
  }
}
