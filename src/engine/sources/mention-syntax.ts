import type { LineRange } from '../../protocol/context';

export interface Mention {
  /** What follows the `@`, without a kind, quotes or lines. */
  target: string;
  /** As in `@symbol:parse`. Without it, the kind is worked out from the target. */
  kind?: 'file' | 'folder' | 'symbol' | 'rule' | 'codebase';
  lines?: LineRange;
}

const MOST_MENTIONS = 50;
const CODE_BLOCK = /^ {0,3}```[^]*?(?:^ {0,3}```|$(?![^]))/gm;
const MENTION =
  /(?<![\w@./\\+-])@(?:(file|folder|symbol|rule):)?(?:"([^"\n]{1,1000})"|([^\s"`,;!?<>，。？！、]{1,1000}))/g;
const LINES = /(?::|#L)(\d{1,9})(?:-L?(\d{1,9})|:\d{1,9})?$/;

/** The @-mentions in a question. Mail addresses and decorators in fenced code are not mentions. */
export function mentionsIn(question: string): Mention[] {
  const found = new Map<string, Mention>();
  for (const [, kind, quoted, bare = ''] of question.replace(CODE_BLOCK, '').matchAll(MENTION)) {
    const written = quoted ?? withoutPunctuation(bare);
    const [suffix = '', first, last = first] = LINES.exec(written) ?? [];
    const target = written.slice(0, written.length - suffix.length);
    if (!target) continue;
    const ends = [Number(first), Number(last)].map((line) => Math.max(1, line));
    const lines = first ? { startLine: Math.min(...ends), endLine: Math.max(...ends) } : undefined;
    const isCodebase = !kind && target.toLowerCase() === 'codebase';
    found.set(`${kind ?? ''}:${written}`, { target, kind: isCodebase ? 'codebase' : (kind as Mention['kind']), lines });
    if (found.size === MOST_MENTIONS) break;
  }
  return [...found.values()];
}

export const withoutMentions = (question: string): string => question.replace(MENTION, ' ');

function withoutPunctuation(text: string): string {
  return text.replace(/(?:\(\)|['’]s)?[.:)\]}'’”*]{0,8}$/, (end) => (/^]/.test(end) && text.includes('[') ? ']' : ''));
}
