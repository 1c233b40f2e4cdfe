import { hash } from 'node:crypto';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import type { EmbedderSettings } from '../../protocol/settings';
import { type CacheDatabase, isDamage, openCacheDatabase, removeDatabase } from '../storage/cache-database';
import type { TextKey } from './types';

/** A unit vector in 16-bit fixed point, which halves the cache and moves a cosine by less than 0.0001. */
export type PackedVector = Int16Array;
export const PACKED_ONE = 32767;

export function pack(vector: ArrayLike<number>): PackedVector {
  const packed = new Int16Array(vector.length);
  for (let at = 0; at < packed.length; at++) packed[at] = Math.round((vector[at] ?? 0) * PACKED_ONE);
  return packed;
}

/** `uses` is apart from `vectors` so that listing and dating keys reads and writes few pages. */
const SCHEMA = `
  CREATE TABLE IF NOT EXISTS vectors (key INTEGER PRIMARY KEY, checksum INTEGER NOT NULL, data BLOB NOT NULL);
  CREATE TABLE IF NOT EXISTS uses (key INTEGER PRIMARY KEY, day INTEGER NOT NULL);`;
/** Many keys go in as one JSON parameter, since each call into libsql costs more than a look-up. */
const AMONG = 'key IN (SELECT value FROM json_each(?))';

export const dayOf = (time: number): number => Math.floor(time / 86_400_000);
export const cacheFile = (cacheDir: string, modelId: string): string => join(cacheDir, `${modelId}.v1.db`);
export const endpointId = ({ url, model }: EmbedderSettings): string =>
  hash('sha256', JSON.stringify([url?.replace(/\/$/, ''), model])).slice(0, 16);

/** Covers the key too, so that a garbled key cannot give one text the vector of another. */
const checksumOf = (key: TextKey, data: Uint8Array) => crc32(data, crc32(String(key)));

/** One model's vectors, shared by all workspaces and processes. A damaged file is started afresh; other errors throw. */
export class VectorCache {
  private opened: { database: CacheDatabase; inode: number | undefined } | undefined;

  constructor(private readonly file: string) {}

  dimensions(): number | undefined {
    const [[bytes] = []] = this.rows<[number]>('SELECT length(data) FROM vectors LIMIT 1');
    return bytes && bytes / 2;
  }

  /** Those of `keys` that are cached, without reading their vectors. */
  present(keys: readonly TextKey[]): TextKey[] {
    const [[found] = ['[]']] = this.rows<[string]>(`SELECT json_group_array(key) FROM uses WHERE ${AMONG}`, keys);
    return JSON.parse(found) as TextKey[];
  }

  read(keys: readonly TextKey[]): Map<TextKey, PackedVector> {
    const vectors = new Map<TextKey, PackedVector>();
    const rows = this.rows<[TextKey, number, unknown]>(`SELECT key, checksum, data FROM vectors WHERE ${AMONG}`, keys);
    for (const [key, checksum, data] of rows) {
      const bytes = data instanceof ArrayBuffer || data instanceof Uint8Array ? new Uint8Array(data) : undefined;
      if (bytes && checksumOf(key, bytes) === checksum) vectors.set(key, new Int16Array(bytes.buffer));
    }
    return vectors;
  }

  write(vectors: ReadonlyMap<TextKey, PackedVector>): void {
    this.transact((database) => {
      const insert = database.prepare('INSERT OR REPLACE INTO vectors VALUES (?, ?, ?)');
      for (const [key, vector] of vectors) {
        const data = Buffer.from(vector.buffer, vector.byteOffset, vector.byteLength);
        insert.run([key, checksumOf(key, data), data]);
      }
      database
        .prepare('INSERT OR REPLACE INTO uses SELECT value, ? FROM json_each(?)')
        .run([dayOf(Date.now()), JSON.stringify([...vectors.keys()])]);
    });
  }

  markUsed(keys: readonly TextKey[]): void {
    const today = dayOf(Date.now());
    this.use((database) =>
      database.prepare(`UPDATE uses SET day = ? WHERE day < ? AND ${AMONG}`).run([today, today, JSON.stringify(keys)]),
    );
  }

  /** Returns how many vectors went, and gives their space back once it is a quarter of the file. */
  removeUnusedSince(day: number): number {
    const removed = this.transact((database) => {
      database.prepare('DELETE FROM vectors WHERE key IN (SELECT key FROM uses WHERE day < ?)').run([day]);
      return database.prepare('DELETE FROM uses WHERE day < ?').run([day]).changes;
    });
    const [[sparse] = []] = this.rows<[number]>(
      'SELECT freelist_count * 4 > page_count FROM pragma_freelist_count, pragma_page_count',
    );
    if (sparse) this.use((database) => database.exec('VACUUM; PRAGMA wal_checkpoint(TRUNCATE)'));
    return removed;
  }

  close(): void {
    this.opened?.database.close();
    this.opened = undefined;
  }

  private rows<Row>(sql: string, keys?: readonly TextKey[]): Row[] {
    const parameters = keys ? [JSON.stringify(keys)] : [];
    return this.use((database) => database.prepare(sql).raw().all(parameters) as Row[]);
  }

  /** libsql's own wrapper hides a full disk behind the error of its rollback. */
  private transact<T>(work: (database: CacheDatabase) => T): T {
    return this.use((database) => {
      database.exec('BEGIN IMMEDIATE');
      try {
        const result = work(database);
        database.exec('COMMIT');
        return result;
      } finally {
        if (database.inTransaction) database.exec('ROLLBACK');
      }
    });
  }

  private use<T>(work: (database: CacheDatabase) => T): T {
    try {
      return work(this.database());
    } catch (error) {
      if (!isDamage(error)) throw error;
      this.close();
      removeDatabase(this.file);
      return work(this.database());
    }
  }

  /** Follows the file when another process has replaced or removed it. */
  private database(): CacheDatabase {
    const inode = () => statSync(this.file, { throwIfNoEntry: false })?.ino;
    if (this.opened && this.opened.inode !== inode()) this.close();
    this.opened ??= { database: openCacheDatabase(this.file, SCHEMA), inode: inode() };
    return this.opened.database;
  }
}
