import type { LineRange } from '../../protocol/context';
import type { TextKey } from '../vectors/types';

/** `value` covers constants, fields, macros and bare declarations, which are too small for a chunk each. */
export type DefinitionKind = 'function' | 'type' | 'module' | 'value' | 'test' | 'section';

/** Its range takes in the comments and attributes above it. */
export interface Definition extends LineRange {
  name: string;
  kind: DefinitionKind;
  /** The line that holds its name. */
  line: number;
  /** The index of the definition around it, or -1. */
  parent: number;
  /** The type of a method that is written outside it, as in Go and C++. */
  owner?: string;
}

export interface Span extends LineRange {
  /** The index of the definition that it is, or is part of, or -1. */
  definition: number;
}

export interface Chunk extends Span {
  /** In words. */
  length: number;
  /** Of the description that is embedded for it. */
  key: TextKey;
}

export interface Structure {
  /** In the order in which they start. */
  definitions: Definition[];
  chunks: Chunk[];
  generated: boolean;
}

export interface Analysis extends Structure {
  /** Pairs: a term's hash, then the chunk's index in the file times 256 plus the term's count there. */
  terms: Uint32Array;
}

/** `Class.method`, leaving out namespaces. */
export function qualifiedName(definitions: Definition[], index: number): string | undefined {
  const definition = definitions[index];
  if (definition?.owner) return `${definition.owner}.${definition.name}`;
  const parent = definition && definitions[definition.parent];
  if (!parent || parent.kind === 'module') return definition?.name;
  const isTitle = definition.kind === 'section' || definition.kind === 'test';
  return `${parent.name}${isTitle ? ' > ' : '.'}${definition.name}`;
}

/** The index of the innermost definition that holds a line, or -1. */
export function definitionAt(definitions: Definition[], line: number): number {
  return definitions.findLastIndex(
    ({ startLine, endLine, kind, parent }) => startLine <= line && line <= endLine && (kind !== 'value' || parent < 0),
  );
}
