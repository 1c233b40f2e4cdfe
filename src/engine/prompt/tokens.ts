import type { LineRange } from '../../protocol/context';
import type { FileText } from '../index/texts';
import { cachedByWord } from '../index/word-cache';

const AS_PLAIN_TEXT = { disallowedSpecial: new Set<string>() };
/** No o200k token runs past a line end into a line that has text, unless that starts with a slash. */
const TOKEN_BOUNDARY = /(?<=\n)(?!\/)(?=[ \t]{0,200}[!-~])/;
const MOST_REMEMBERED = 30_000;
const LONGEST_REMEMBERED = 200;

/** Counts o200k tokens. */
export class TokenCounter {
  private readonly lineCounts = new WeakMap<FileText, Int32Array>();

  private constructor(readonly count: (text: string) => number) {}

  /** The vocabulary takes a while to load, so commands that write no prompt never ask for it. */
  static async load(): Promise<TokenCounter> {
    const { countTokens } = await import('gpt-tokenizer/encoding/o200k_base');
    const countAfresh = (text: string) => countTokens(text, AS_PLAIN_TEXT);
    const countOnce = cachedByWord(countAfresh, MOST_REMEMBERED);
    // Lines are counted when they are chosen, so the exact count of the whole is mostly a sum of known parts.
    return new TokenCounter((text) =>
      text
        .split(TOKEN_BOUNDARY)
        .reduce((sum, part) => sum + (part.length > LONGEST_REMEMBERED ? countAfresh(part) : countOnce(part)), 0),
    );
  }

  /** With its line end. A blank line is free, since its line end joins the one before. */
  line(file: FileText, line: number): number {
    const text = file.lines[line - 1];
    if (!text) return 0;
    let counts = this.lineCounts.get(file);
    if (!counts) this.lineCounts.set(file, (counts = new Int32Array(file.lines.length)));
    return (counts[line - 1] ||= this.count(`${text}\n`));
  }

  range(file: FileText, { startLine, endLine }: LineRange): number {
    let sum = 0;
    for (let line = startLine; line <= endLine; line++) sum += this.line(file, line);
    return sum;
  }

  /** The longest start of a text that fits, ending at a line's end or, in a first line too long, at a word's. */
  startOf(text: string, tokens: number): string {
    let [fits, tooLong] = [0, Math.min(text.length, tokens * 8) + 1];
    while (tooLong - fits > 1) {
      const middle = (fits + tooLong) >> 1;
      if (this.count(text.slice(0, middle)) <= tokens) fits = middle;
      else tooLong = middle;
    }
    if (fits === text.length) return text;
    const end = [text.lastIndexOf('\n', fits), text.lastIndexOf(' ', fits)].find((at) => at > fits / 4) ?? fits;
    return text.slice(0, end).replace(/[\uD800-\uDBFF]$/, '');
  }
}

/** A quick guess, for ordering and for text that will not be sent. */
export function roughTokens({ lines }: FileText, { startLine, endLine }: LineRange): number {
  let sum = 0;
  for (let line = startLine; line <= endLine; line++) {
    const { length } = (lines[line - 1] ?? '').trimStart();
    if (length > 0) sum += 2 + length / 4.5;
  }
  return Math.ceil(sum);
}
