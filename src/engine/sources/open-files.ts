import type { Action } from '../../protocol/actions';
import type { LineRange, OpenFile, ReceiptItem } from '../../protocol/context';
import { parseHunks } from '../flow/hunks';
import type { FileText, Texts } from '../index/texts';
import { definitionAt } from '../index/types';
import type { Offer } from '../prompt/offers';
import { roughTokens } from '../prompt/tokens';
import { lineRange } from './excerpts';
import { fileOffers, OUTLINE_SHARE, type FileClaim } from './file-offers';
import type { Source } from './source';

/** Shares of the budget. */
const ACTIVE = { whole: 0.25, part: 0.12 };
const OTHER = { whole: 0.06, part: 0.04 };
const MOST_FILES = 12;

export function openFilesSource(texts: Texts): Source {
  return {
    name: 'open',
    gather(request) {
      const { budget, actions } = request;
      const offers: Offer[] = [];
      const dropped: ReceiptItem[] = [];
      const seen = new Set<string>();
      for (const [i, open] of request.open.entries()) {
        const file =
          i < MOST_FILES
            ? texts.open(open.path)
            : { refused: `only the ${MOST_FILES} latest open files are considered` };
        if ('refused' in file) dropped.push({ source: 'open', path: open.path, tokens: 0, reason: file.refused });
        else if (!seen.has(file.path)) {
          seen.add(file.path);
          const share = i === 0 ? ACTIVE : OTHER;
          const standing: Pick<FileClaim, 'tier' | 'value' | 'reason' | 'remark'> =
            i === 0
              ? { tier: 'active', value: 0.5, reason: 'the active file', remark: `active${whereIn(open)}` }
              : { tier: 'rest', value: 0.25 / Math.sqrt(i), reason: 'an open file' };
          const focus = focusOf(open, actions);
          const around = i === 0 ? functionAround(file, open) : undefined;
          if (around) focus.splice(1, 0, around);
          const needed = around ? roughTokens(file, around) / (1 - OUTLINE_SHARE) : 0;
          const claim = {
            ...standing,
            source: 'open',
            focus,
            whole: share.whole * budget,
            part: Math.min(share.whole * budget, Math.max(share.part * budget, needed)),
          } as const;
          offers.push(...fileOffers(file, claim, request));
        }
      }
      const missing = dropped.filter(({ reason }) => reason === 'no such file');
      return { offers, dropped, warnings: missing.map(({ path = '' }) => `The open file ${path} does not exist.`) };
    },
  };
}

function whereIn({ selection, cursorLine }: OpenFile): string {
  if (selection) return `, lines ${selection.startLine}-${selection.endLine} selected`;
  return cursorLine ? `, cursor on line ${cursorLine}` : '';
}

function functionAround({ definitions }: FileText, { selection, cursorLine }: OpenFile): LineRange | undefined {
  const definition = definitions[definitionAt(definitions, selection?.startLine ?? cursorLine ?? 0)];
  return definition?.kind === 'function' || definition?.kind === 'test' ? definition : undefined;
}

function focusOf({ path, selection, cursorLine }: OpenFile, actions: Action[]): LineRange[] {
  const visited = actions.toReversed().flatMap((action): LineRange[] => {
    if (action.type === 'navigation' && action.path === path && action.line) return [lineRange(action.line)];
    if (action.type !== 'edit' || action.path !== path) return [];
    return parseHunks(action.diff).flatMap(({ lines, located }) => {
      const changed = lines.filter(({ sign }) => sign !== ' ');
      const [first, last] = [changed[0], changed.at(-1)];
      return located && first && last ? [{ startLine: first.newLine, endLine: last.newLine }] : [];
    });
  });
  return [...(selection ? [selection] : []), ...(cursorLine ? [lineRange(cursorLine)] : []), ...visited.slice(0, 8)];
}
