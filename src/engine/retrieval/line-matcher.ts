import type { LineRange } from '../../protocol/context';
import { cachedByWord } from '../index/word-cache';
import { termsOfWord, wordsOf } from '../index/words';
import { LIMITS } from '../limits';

const cachedTermsOf = cachedByWord(termsOfWord);

/** Tells which lines of a chunk or a file hold some weighed terms. */
export class LineMatcher {
  constructor(private readonly values: ReadonlyMap<string, number>) {}

  /** The sum of the values of the terms that occur in a range. */
  score(lines: string[], { startLine, endLine }: LineRange): number {
    if (this.values.size === 0) return 0;
    const own = lines.slice(startLine - 1, endLine).map((line) => line.slice(0, LIMITS.lineLength));
    return this.scoreWords(wordsOf(own.join('\n')));
  }

  scoreWords(words: Iterable<string>): number {
    const found = new Set<string>();
    let sum = 0;
    for (const word of this.values.size > 0 ? words : []) {
      for (const term of cachedTermsOf(word)) {
        const value = this.values.get(term);
        if (value === undefined || found.has(term)) continue;
        found.add(term);
        sum += value;
      }
    }
    return sum;
  }

  bestLine(lines: string[], { startLine, endLine }: LineRange): number {
    let best = { line: startLine, score: 0 };
    for (let line = startLine; line <= endLine; line++) {
      const score = this.score(lines, { startLine: line, endLine: line });
      if (score > best.score) best = { line, score };
    }
    return best.line;
  }
}
