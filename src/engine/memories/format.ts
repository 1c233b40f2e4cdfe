import * as z from 'zod';
import type { Memory } from '../../protocol/memories';
import { InputError } from '../errors';
import { FormatError, parseVersioned, type UserFormat } from '../storage/user-file';
import { normalizeText } from '../workspace/decode';

const VERSION = 1;
export const LARGEST_IMPORT = 50_000_000;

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
        id: z.string().min(1),
        text: z.string(),
        origin: z.string(),
        createdAt: z.string(),
        updatedAt: z.string(),
        pinned: z.boolean().default(false),
      }),
    ),
  }),
  empty: () => ({ memories: [] }),
};

const date = z
  .string()
  .trim()
  .refine((text) => /^\d{4}-\d\d-\d\d/.test(text) && !isNaN(Date.parse(text)), 'expected a date such as 2025-01-31')
  .transform((text) => new Date(/[T ]\d\d:[\d:.]+$/.test(text) ? `${text}Z` : text).toISOString());

const EXPORTED = z.object({
  memories: z.array(
    z.object({
      text: z.string(),
      id: z.string().nullish(),
      scope: z
        .string()
        .trim()
        .toLowerCase()
        .pipe(z.enum(['workspace', 'global']))
        .nullish(),
      origin: z.string().trim().max(100).nullish(),
      createdAt: date.nullish(),
      updatedAt: date.nullish(),
      pinned: z.union([z.boolean(), z.stringbool()]).nullish(),
    }),
  ),
});

export function exportText(memories: Memory[]): string {
  return `${JSON.stringify({ version: VERSION, memories }, undefined, 2)}\n`;
}

/** Only `text` is needed of each memory. */
export function parseExport(text: string): z.infer<typeof EXPORTED>['memories'] {
  try {
    if (text.length > LARGEST_IMPORT) throw new FormatError(`is larger than ${LARGEST_IMPORT / 1e6} MB`);
    return parseVersioned(normalizeText(text), { version: VERSION, schema: EXPORTED }).memories;
  } catch (error) {
    if (error instanceof FormatError) throw new InputError(`The file ${error.message}. Nothing was imported.`);
    throw error;
  }
}
