import * as z from 'zod/mini';
import type { Memory } from '../../protocol/memories';
import { InputError } from '../errors';
import { FormatError, parseVersioned, type UserFormat } from '../storage/user-file';
import { normalizeText } from '../workspace/decode';

const VERSION = 1;
const LARGEST_IMPORT = 50_000_000;

/** The file that holds a memory gives its scope. */
export type StoredMemory = Omit<Memory, 'scope'>;

export interface MemoryDocument {
  memories: StoredMemory[];
}

export const MEMORY_FORMAT: UserFormat<MemoryDocument> = {
  version: VERSION,
  schema: z.looseObject({
    memories: z.array(
      z.looseObject({
        id: z.string(),
        text: z.string(),
        origin: z.string(),
        createdAt: z.string(),
        updatedAt: z.string(),
        pinned: z.prefault(z.boolean(), false),
      }),
    ),
  }),
  empty: () => ({ memories: [] }),
};

const trimmed = z.string().check(z.trim());
const isDate = (text: string) => /^\d{4}-\d\d-\d\d/.test(text) && !isNaN(Date.parse(text));
/** A time without a zone is UTC, so that a file means the same everywhere. */
const asIso = (text: string) => new Date(/[T ]\d\d:[\d:.]+$/.test(text) ? `${text}Z` : text).toISOString();
const date = z.pipe(trimmed.check(z.refine(isDate, 'expected a date such as 2025-01-31')), z.transform(asIso));

const asMemory = (entry: unknown) => (typeof entry === 'string' ? { text: entry } : entry);
const asDocument = (value: unknown) => (Array.isArray(value) ? { memories: value } : value);

const DOCUMENT = z.object({
  memories: z.array(
    z.pipe(
      z.transform(asMemory),
      z.object({
        text: z.string(),
        id: z.nullish(z.pipe(z.union([trimmed, z.number()]), z.transform(String))),
        scope: z.nullish(z.pipe(trimmed.check(z.toLowerCase()), z.enum(['workspace', 'global']))),
        origin: z.nullish(trimmed.check(z.maxLength(100, 'expected 100 characters at most'))),
        createdAt: z.nullish(date),
        updatedAt: z.nullish(date),
        pinned: z.nullish(z.union([z.boolean(), z.stringbool()], 'expected true or false')),
      }),
    ),
  ),
});
const EXPORTED = z.pipe(z.transform(asDocument), DOCUMENT);

export function exportText(memories: Memory[]): string {
  return `${JSON.stringify({ version: VERSION, memories }, undefined, 2)}\n`;
}

/** Only `text` is needed of each memory, and a bare list of memories or texts will do. */
export function parseExport(text: string): z.infer<typeof EXPORTED>['memories'] {
  try {
    if (text.length > LARGEST_IMPORT) throw new FormatError(`is larger than ${LARGEST_IMPORT / 1e6} MB`);
    return parseVersioned(normalizeText(text), { version: VERSION, schema: EXPORTED }).memories;
  } catch (error) {
    if (error instanceof FormatError) throw new InputError(`The file ${error.message}. Nothing was imported.`);
    throw error;
  }
}
