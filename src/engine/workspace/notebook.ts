import { findNodeAtLocation, parseTree, type Node } from 'jsonc-parser';
import { normalizeText } from './decode';

/**
 * A Jupyter notebook's code cells, each line on the line that it has in the file, with all else blank.
 * Undefined when the text is not a notebook.
 */
export function notebookCode(json: string): string | undefined {
  const cells = cellsOf(json);
  if (!cells) return undefined;
  const lines: string[] = [];
  let [line, counted] = [0, 0];
  for (const cell of cells) {
    if (findNodeAtLocation(cell, ['cell_type'])?.value !== 'code') continue;
    const source = findNodeAtLocation(cell, ['source']);
    for (const part of source?.children ?? (source ? [source] : [])) {
      if (typeof part.value !== 'string') continue;
      for (; counted < part.offset; counted++) if (json[counted] === '\n') line++;
      while (lines.length < line) lines.push('');
      for (const text of normalizeText(part.value).replace(/\n$/, '').split('\n')) lines.push(text);
    }
  }
  return lines.join('\n');
}

function cellsOf(json: string): Node[] | undefined {
  try {
    const tree = parseTree(json);
    return tree && findNodeAtLocation(tree, ['cells'])?.children;
  } catch {
    // Nesting deep enough to overflow the stack.
    return undefined;
  }
}
