import { SOURCE_NAMES, type LineRange, type ReceiptItem, type SourceName } from '../../protocol/context';
import { REDACTION_MARK } from '../secrets/redactor';
import type { Excerpt, IsShown, Offer } from './offers';
import { HEADINGS, renderFile } from './render';
import type { Block, ChosenNote, Selection } from './selection';
import type { TokenCounter } from './tokens';

/** Some of the prompt's text, with its lines of the receipt. */
export interface Part {
  text: string;
  items: ReceiptItem[];
}

type Run = LineRange & { owners: Set<Excerpt> };

/** The selection's sections, in prompt order. Within one, notes keep the order of the offers and come before files. */
export function layOut(selection: Selection, offers: Offer[], counter: TokenCounter): Part[] {
  const isShown = selection.shownNow();
  const position = new Map(offers.map((offer, i) => [offer, i]));
  const notes = [...selection.notes.values()].sort((a, b) => (position.get(a.note) ?? 0) - (position.get(b.note) ?? 0));
  const firstOffer = ({ lines }: Block) =>
    Math.min(...[...new Set(lines.values())].map((owner) => position.get(owner) ?? 0));
  const blocks = [...selection.blocks.values()]
    .map((block) => ({ block, at: firstOffer(block) }))
    .sort((a, b) => a.at - b.at);
  return SOURCE_NAMES.flatMap((source: SourceName) => {
    const parts = [
      ...notes.filter(({ note }) => note.source === source).map((chosen) => notePart(chosen, isShown, counter)),
      ...blocks.filter(({ block }) => block.source === source).map(({ block }) => blockPart(block, counter)),
    ];
    return parts.length > 0 ? [{ text: HEADINGS[source], items: [] }, ...parts] : [];
  });
}

function notePart({ note, form, cut }: ChosenNote, isShown: IsShown, counter: TokenCounter): Part {
  const forms = note.forms(isShown);
  const text = cut ?? forms[form] ?? forms.at(-1) ?? '';
  const { source, path, title } = note;
  const reason = withRemarks(
    [note.reason, cut ? 'cut to fit the budget' : form > 0 && 'shortened to fit the budget'],
    text,
  );
  return { text, items: [{ source, path, title, tokens: counter.count(text), reason }] };
}

function blockPart(block: Block, counter: TokenCounter): Part {
  const { file, source, remark } = block;
  const runs = runsOf(block);
  const isWhole = file.lines.every((text, i) => block.lines.has(i + 1) || !text.trim());
  const items = runs.map(({ startLine, endLine, owners }) => {
    const reasons = [...owners].sort(
      (a, b) => Number(a.source !== source) - Number(b.source !== source) || b.value - a.value,
    );
    const distinct = [...new Set(reasons.flatMap(({ reason }) => reason.split('; ')))].slice(0, 3);
    const isCut = !isWhole && source !== 'retrieval';
    const reason = withRemarks(
      [...distinct, isCut && 'cut from the whole file'],
      file.lines.slice(startLine - 1, endLine).join('\n'),
    );
    return { source, path: file.path, startLine, endLine, tokens: counter.range(file, { startLine, endLine }), reason };
  });
  return { text: renderFile(file, runs, remark, isWhole), items };
}

/** Neighbours merge, also across a few blank lines. */
function runsOf({ file, lines }: Block): Run[] {
  const runs: Run[] = [];
  for (const [line, owner] of [...lines].sort((a, b) => a[0] - b[0])) {
    const last = runs.at(-1);
    const gap = last && line - last.endLine <= 3 ? file.lines.slice(last.endLine, line - 1) : undefined;
    if (last && gap?.every((text) => !text.trim())) {
      last.endLine = line;
      last.owners.add(owner);
    } else runs.push({ startLine: line, endLine: line, owners: new Set([owner]) });
  }
  return runs;
}

function withRemarks(reasons: (string | false)[], text: string): string {
  return [...reasons, text.includes(REDACTION_MARK) && 'secrets redacted'].filter(Boolean).join('; ');
}
