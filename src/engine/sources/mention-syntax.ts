import type { LineRange } from '../../protocol/context';
import { UNSPACED } from '../index/words';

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
  /(?<![\w@./\\+-])@(?:(file|folder|symbol|rule)s?:)?(?:"([^"\n]{1,1000})"|([^\s"`,;!?<>，。？！、]{1,1000}))/g;
const RUNS_ON = new RegExp(`(?<=[\\w/])(?=[${UNSPACED}])`, 'gu');
const LINES = /(?::|#L)(\d{1,9})(?:-L?(\d{1,9})|:\d{1,9})?$/;

/** The @-mentions in a question. Mail addresses and decorators in fenced code are not mentions. */
export function mentionsIn(question: string): Mention[] {
  const found = new Map<string, Mention>();
  for (const [, kind, quoted, bare = ''] of question.replace(CODE_BLOCK, '').matchAll(MENTION)) {
    const written = quoted ?? withoutPunctuation(bare);
    const { target, lines } = withLines(written);
    if (!target) continue;
    const isCodebase = !kind && target.split(RUNS_ON)[0]?.toLowerCase() === 'codebase';
    found.set(`${kind ?? ''}:${written}`, { target, kind: isCodebase ? 'codebase' : (kind as Mention['kind']), lines });
    if (found.size === MOST_MENTIONS) break;
  }
  return [...found.values()];
}

/** Scripts without spaces run on after a name, as in `@a.sql里有什么`. Gives the mention without its last such run. */
export function shortened(mention: Mention): Mention | undefined {
  const end = [...mention.target.matchAll(RUNS_ON)].at(-1)?.index;
  return end === undefined ? undefined : { ...mention, ...withLines(mention.target.slice(0, end)) };
}

export const withoutMentions = (question: string): string => question.replace(MENTION, ' ');

function withLines(written: string): Pick<Mention, 'target' | 'lines'> {
  const [suffix = '', first, last = first] = LINES.exec(written) ?? [];
  const ends = [Number(first), Number(last)].map((line) => Math.max(1, line));
  return {
    target: written.slice(0, written.length - suffix.length),
    lines: first ? { startLine: Math.min(...ends), endLine: Math.max(...ends) } : undefined,
  };
}

function withoutPunctuation(text: string): string {
  return text.replace(/(?:\(\)|['’]s)?[.:)\]}'’”*]{0,8}$/, (end) => (/^]/.test(end) && text.includes('[') ? ']' : ''));
}
