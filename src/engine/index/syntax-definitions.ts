import type { Node } from 'web-tree-sitter';
import type { Language, NodeRole } from './languages';
import { withSyntaxTree } from './parser';
import type { Definition, DefinitionKind } from './types';

const TEST_CALL = /^\s*(?:RSpec\.)?(?:describe|context|suite|it|test|specify)[.\w]*[\s(]+(['"`])(.{1,200}?)\1/;
const FUNCTION_VALUE = /^(arrow_function|function_expression|generator_function|lambda)$/;
/** Node types that are a definition only when their value is a function. */
const BINDINGS = new Set(['pair', 'assignment_expression']);
const LONGEST_NAME = 120;
/** A value this long, such as a table or a call with a callback, is a chunk of its own. */
const LARGE_VALUE_LINES = 6;

interface OpenScope {
  endIndex: number;
  definition: number;
  isFunction: boolean;
}

/** A file's definitions, each starting at its own first line. */
export function syntaxDefinitions(
  language: Language,
  text: string,
  lines: string[],
): Promise<Definition[] | undefined> {
  const source = language.grammar === 'rust' ? withoutWrappingMacros(text) : text;
  return withSyntaxTree(language.grammar, source, (root) => {
    const definitions: Definition[] = [];
    const scopes: OpenScope[] = [];
    for (const node of root.descendantsOfType([...language.roles.keys()])) {
      while ((scopes.at(-1)?.endIndex ?? Infinity) <= node.startIndex) scopes.pop();
      const outer = scopes.at(-1);
      const role = language.roles.get(node.type);
      if (!role || (role === 'value' && outer?.isFunction && !mayBindFunction(node, lines))) continue;
      const found = role === 'block' ? testIn(node, lines) : definitionIn(node, role, outer?.isFunction ?? false);
      const parent = outer?.definition ?? -1;
      if (found) {
        const { row, column } = node.endPosition;
        const startLine = node.startPosition.row + 1;
        definitions.push({ ...found, startLine, endLine: Math.max(startLine, column === 0 ? row : row + 1), parent });
      } else if (role !== 'block') continue;
      const isFunction = role === 'block' || role === 'function' || (role === 'value' && found?.kind === 'function');
      scopes.push({ endIndex: node.endIndex, definition: found ? definitions.length - 1 : parent, isFunction });
    }
    return definitions;
  });
}

type Named = Pick<Definition, 'name' | 'kind' | 'line' | 'owner'>;

/** Saves asking the parser about each of a function's many locals. */
function mayBindFunction(node: Node, lines: string[]): boolean {
  return /=>|\bfunction\b|\($/.test((lines[node.startPosition.row] ?? '').slice(-200));
}

function testIn(node: Node, lines: string[]): Named | undefined {
  const name = TEST_CALL.exec(lines[node.startPosition.row] ?? '')?.[2];
  return name === undefined ? undefined : { name, kind: 'test', line: node.startPosition.row + 1 };
}

function definitionIn(node: Node, role: Exclude<NodeRole, 'block'>, isLocal: boolean): Named | undefined {
  const { type } = node;
  // `struct stat *info` and `mod tests;` only refer to something defined elsewhere.
  if ((type.endsWith('_specifier') || type === 'mod_item') && !node.childForFieldName('body')) return undefined;
  let kind: DefinitionKind = role;
  if (role === 'value') {
    const value = node.childForFieldName('value') ?? node.childForFieldName('right');
    const isLarge = node.endPosition.row - node.startPosition.row >= LARGE_VALUE_LINES;
    if (value && FUNCTION_VALUE.test(value.type) && (isLarge || !isLocal)) kind = 'function';
    else if (isLocal || BINDINGS.has(type)) return undefined;
  }
  const nameNode = nameNodeOf(node);
  const written = nameNode?.text ?? '';
  const name = plainName(written);
  if (!nameNode || !name) return undefined;
  const owner = ownerOf(node, written);
  return { name, kind, line: nameNode.startPosition.row + 1, ...(owner && { owner }) };
}

/** `func (c *Cart[T]) Add` and `Cart<T>::add` give `Cart`. */
function ownerOf(node: Node, writtenName: string): string | undefined {
  const receiver = node.type === 'method_declaration' ? node.childForFieldName('receiver') : null;
  if (receiver) return /([\p{L}\p{N}_]{1,120})(?:\[[^\]]{0,120}\])?\s*\)$/u.exec(receiver.text)?.[1];
  return plainName(writtenName.replace(/<.*>/s, '').split('::').at(-2) ?? '');
}

function nameNodeOf(node: Node): Node | null {
  let declarator = node.childForFieldName('declarator');
  if (declarator) {
    for (let inner: Node | null = declarator; inner; inner = innerDeclarator(inner)) declarator = inner;
    return declarator;
  }
  for (const field of ['name', 'left', 'key', 'property', 'type']) {
    const child = node.childForFieldName(field);
    if (child) return child;
  }
  return node.type === 'const_element' ? node.firstNamedChild : null;
}

function innerDeclarator(node: Node): Node | null {
  const wraps = node.type === 'reference_declarator' || node.type === 'parenthesized_declarator';
  return wraps ? node.lastNamedChild : node.childForFieldName('declarator');
}

/** `Cache<K, V>`, `module.exports.load` and `Reader::next` give `Cache`, `load` and `next`. Patterns give nothing. */
function plainName(written: string): string | undefined {
  if (written.length > LONGEST_NAME) return undefined;
  const name = written.replace(/<.*>/s, '').split(/::|\./).at(-1) ?? '';
  return /^[&'"$#@~\s]*([\p{L}_][\p{L}\p{N}\p{M}_$-]*[?!=]?)['"]?$/u.exec(name)?.[1];
}

/** Items inside a top-level `some_macro! { … }` are mere tokens to the parser. Unwrapped, they are found. */
function withoutWrappingMacros(text: string): string {
  let isInside = false;
  return text.replace(/^(?:\w+! \{|\})$/gm, (line) => {
    const wasInside = isInside;
    isInside = line !== '}';
    return isInside || wasInside ? '' : line;
  });
}
