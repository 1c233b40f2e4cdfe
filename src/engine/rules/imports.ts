export interface Import {
  /** As written after the `@`. */
  target: string;
  line: number;
}

const FENCE = /^\s*(`{3,}|~{3,})/;
const REFERENCE = /(?<=^|[\s(*])@((?:\\ |[^\s*])+)/g;
const CLOSING_MARKS = '.,;:!?)]"\'。，、';

/** The `@path` references of a CLAUDE.md, except those in code blocks and code spans. */
export function importsOf(text: string): Import[] {
  const imports: Import[] = [];
  let fence: string | undefined;
  for (const [i, line] of text.split('\n').entries()) {
    const mark = FENCE.exec(line)?.[1];
    if (fence) {
      if (mark?.startsWith(fence) && line.trim() === mark) fence = undefined;
    } else if (mark && !line.trimStart().slice(mark.length).includes('`')) fence = mark;
    else if (line.includes('@')) {
      for (const [, written = ''] of withoutCodeSpans(line).matchAll(REFERENCE)) {
        const target = targetOf(written);
        if (target) imports.push({ target, line: i + 1 });
      }
    }
  }
  return imports;
}

/** A span ends at the next run of as many backticks. */
function withoutCodeSpans(line: string): string {
  const pieces = line.split(/(`+)/);
  const lastAt = new Map(pieces.map((piece, i) => [piece, i]));
  let open: string | undefined;
  return pieces
    .map((piece, i) => {
      if (open) open = piece === open ? undefined : open;
      else if (i % 2 === 1 && lastAt.get(piece) !== i) open = piece;
      else return piece;
      return '`';
    })
    .join('');
}

function targetOf(written: string): string {
  const path = written.replace(/#.*/s, '').replaceAll('\\ ', ' ').replaceAll('\\', '/');
  let end = path.length;
  while (end > 0 && CLOSING_MARKS.includes(path.charAt(end - 1))) end--;
  return path.slice(0, end);
}

/** Tells `@docs/style.md` from `@alice` and `@types/node`, whose absence deserves no warning. */
export const looksLikeFile = (target: string): boolean => /^(\.{1,2}|~)\/|\.(mdc?|txt|json|ya?ml|toml)$/i.test(target);
