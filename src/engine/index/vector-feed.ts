import type { TextKey, Vectors } from '../vectors/types';
import { keysOf, type CodeIndex, type IndexedFile } from './code-index';
import { describeChunk } from './describe';
import type { FileRole } from './roles';
import type { Texts } from './texts';

const ROLE_PRIORITY: Record<FileRole, number> = { source: 4, docs: 3, test: 2, example: 2, data: 1, generated: 0 };
const RECENT_PRIORITY = 5;
const RECENT_MS = 24 * 60 * 60 * 1000;

/** Asks for the vectors of a file's new version, recently changed and source files first, and gives up the old one's. */
export function replaceVectors(
  vectors: Vectors,
  before: IndexedFile | undefined,
  after: IndexedFile | undefined,
  changedAt: number,
): void {
  if (after) {
    const isRecent = before !== undefined || Date.now() - changedAt < RECENT_MS;
    vectors.add(keysOf(after), ROLE_PRIORITY[after.role] + (isRecent ? RECENT_PRIORITY : 0));
  }
  if (before) vectors.remove(keysOf(before));
}

/** Writes again the description that a key was made from. */
export function descriptionFor(key: TextKey, index: CodeIndex, texts: Texts): string | undefined {
  for (const file of index.withKey(key)) {
    const lines = texts.ofIndexed(file)?.lines;
    if (!lines) continue;
    const described = { path: file.place.relative, lines, definitions: file.definitions };
    const chunk = file.chunks.find((candidate) => candidate.key === key);
    if (chunk) return describeChunk(described, chunk);
  }
  return undefined;
}
