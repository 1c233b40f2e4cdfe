import { extensionOf } from '../workspace/file-kinds';
import type { Definition } from './types';

const MARKDOWN = new Set(['md', 'markdown', 'mdx']);
const UNDERLINED = new Set([...MARKDOWN, 'rst']);
const WITHOUT_GRAMMAR = new Set(
  'kt kts scala lua ex exs dart zig groovy gradle pl pm r jl nim vue svelte ml proto graphql'.split(' '),
);
const DECLARATION =
  /^(\s*)(?:[a-z]+ ){0,4}?(?:(fun|def|defp|fn|func|function|sub|proc|rpc)|class|object|interface|trait|enum|struct|defmodule|message|service|type) (?:[\w<>]+[.:])*(\w+)/;

/** Definitions in files that have no grammar here: headings in documents, and declarations that start with a keyword. */
export function textDefinitions(path: string, lines: string[]): Definition[] {
  const extension = extensionOf(path);
  if (UNDERLINED.has(extension)) return nested(headingsIn(lines, MARKDOWN.has(extension)), lines.length);
  return WITHOUT_GRAMMAR.has(extension) ? nested(declarationsIn(lines), lines.length) : [];
}

type Opening = Pick<Definition, 'name' | 'kind' | 'line'> & { level: number };

function headingsIn(lines: string[], isMarkdown: boolean): Opening[] {
  const headings: Opening[] = [];
  let fence = lines[0] === '---' && lines.includes('---', 1) ? '---' : undefined;
  for (const [i, line] of lines.entries()) {
    if (fence) {
      if (i > 0 && line.trimStart().startsWith(fence)) fence = undefined;
      continue;
    }
    fence = isMarkdown ? /^\s{0,8}(`{3,}(?!.*`)|~{3,})/.exec(line.slice(0, 200))?.[1] : undefined;
    const hashes = isMarkdown ? /^ {0,3}(#{1,6})[ \t]/.exec(line)?.[1] : undefined;
    const underline =
      /^\S/.test(line) && /\p{L}/u.test(line) ? /^([=\-~^])\1{2,}\s*$/.exec(lines[i + 1] ?? '')?.[1] : '';
    const level =
      hashes?.length ?? (underline && !(isMarkdown && underline === '~') ? '=-~^'.indexOf(underline) + 1 : 0);
    const name = line.slice(0, 120).replace(/^[\s#]+|[\s#]+$/g, '');
    if (level > 0 && name && !fence) headings.push({ name, kind: 'section', line: i + 1, level });
  }
  return headings;
}

function declarationsIn(lines: string[]): Opening[] {
  return lines.flatMap((line, i) => {
    const [, indent = '', functionKeyword, name] = DECLARATION.exec(line.slice(0, 200)) ?? [];
    return name ? [{ name, kind: functionKeyword ? 'function' : 'type', line: i + 1, level: indent.length }] : [];
  });
}

/** Each opening reaches to the next one at its level or above. */
function nested(openings: Opening[], lineCount: number): Definition[] {
  const definitions: Definition[] = [];
  const open: { level: number; index: number; definition: Definition }[] = [];
  for (const { level, ...named } of openings) {
    for (let last = open.at(-1); last && last.level >= level; last = open.at(-1)) {
      last.definition.endLine = named.line - 1;
      open.pop();
    }
    const definition = { ...named, startLine: named.line, endLine: lineCount, parent: open.at(-1)?.index ?? -1 };
    open.push({ level, index: definitions.push(definition) - 1, definition });
  }
  return definitions;
}
