import { stripVTControlCharacters } from 'node:util';

export const HEAD_LENGTH = 32_000;
export const TAIL_LENGTH = 96_000;
/** Longer output than this is more than the shell's own markers. */
const MARKERS_LENGTH = 1000;
const CUT_MARK = '[… output cut …]\n';

/** The start and the end of a command's raw output, in bounded memory. */
export class CapturedOutput {
  private head = '';
  private tail = '';
  private isCut = false;

  add(data: string): void {
    const room = HEAD_LENGTH - this.head.length;
    this.head += data.slice(0, room);
    this.tail += data.slice(room);
    if (this.tail.length <= 2 * TAIL_LENGTH) return;
    this.tail = this.tail.slice(-TAIL_LENGTH);
    this.isCut = true;
  }

  /** Undefined when nothing came: VS Code loses a quick command's output, which looks just like silence. */
  text(): string | undefined {
    if (!this.isCut) return isBlank(this.head) ? undefined : this.head + this.tail;
    // Only whole lines are kept beside the cut, since half of a secret would get past the redactor.
    const head = this.head.slice(0, this.head.lastIndexOf('\n') + 1);
    const firstBreak = this.tail.search(/[\r\n]/);
    return head + CUT_MARK + (firstBreak < 0 ? '' : this.tail.slice(firstBreak + 1));
  }
}

const isBlank = (raw: string): boolean => raw.length < MARKERS_LENGTH && stripVTControlCharacters(raw).trim() === '';
