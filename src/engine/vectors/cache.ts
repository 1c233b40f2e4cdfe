import { statSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { type CacheDatabase, isDamage, openCacheDatabase, removeDatabase } from '../storage/cache-database';
import type { PackedVector } from './packed';
import type { TextKey } from './types';

/** `uses` is apart from `vectors` so that listing and dating keys reads and writes few pages. */
const SCHEMA = `
  CREATE TABLE IF NOT EXISTS vectors (key INTEGER PRIMARY KEY, checksum INTEGER NOT NULL, data BLOB NOT NULL);
  CREATE TABLE IF NOT EXISTS uses (key INTEGER PRIMARY KEY, day INTEGER NOT NULL);`;
/** Many keys go in as one JSON parameter, since each call into libsql costs more than a look-up. */
const AMONG = 'key IN (SELECT value FROM json_each(?))';

export const dayOf = (time: number): number => Math.floor(time / 86_400_000);
export const cacheFile = (cacheDir: string, modelId: string): string => join(cacheDir, `${modelId}.v1.db`);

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
    // libsql aborts on text that is not UTF-8, which is what a garbled column can turn into.
    const columns = 'key, CAST(checksum AS INTEGER), CAST(data AS BLOB)';
    const rows = this.rows<[TextKey, number, unknown]>(`SELECT ${columns} FROM vectors WHERE ${AMONG}`, keys);
    const sound = rows.flatMap(([key, checksum, data]) => {
      const bytes = data instanceof ArrayBuffer || data instanceof Uint8Array ? new Uint8Array(data) : undefined;
      return bytes && checksumOf(key, bytes) === checksum ? [{ key, bytes }] : [];
    });
    // One large block goes back to the system when it is freed; thousands of small ones would not.
    const block = new Uint8Array(sound.reduce((sum, { bytes }) => sum + bytes.length, 0));
    let offset = 0;
    for (const { key, bytes } of sound) {
      block.set(bytes, offset);
      vectors.set(key, new Int16Array(block.buffer, offset, bytes.length / 2));
      offset += bytes.length;
    }
    return vectors;
  }

  write(vectors: ReadonlyMap<TextKey, PackedVector>): void {
    this.insert(vectors);
    // SQLite does not notice every kind of damage; with some it just fails to find what it has written.
    if (this.read([...vectors.keys()]).size === vectors.size) return;
    this.startAfresh();
    this.insert(vectors);
  }

  private insert(vectors: ReadonlyMap<TextKey, PackedVector>): void {
    this.transact((database) => {
      const insert = database.prepare('INSERT OR REPLACE INTO vectors VALUES (?, ?, ?)');
      for (const [key, vector] of vectors) {
        const data = Buffer.from(vector.buffer, vector.byteOffset, vector.byteLength);
        insert.run([key, checksumOf(key, data), data]);
      }
      const keys = JSON.stringify([...vectors.keys()]);
      database.prepare('INSERT OR REPLACE INTO uses SELECT value, ? FROM json_each(?)').run([dayOf(Date.now()), keys]);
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
      this.startAfresh();
      return work(this.database());
    }
  }

  private startAfresh(): void {
    this.close();
    removeDatabase(this.file);
  }

  /** Follows the file when another process has replaced or removed it. */
  private database(): CacheDatabase {
    const inode = () => statSync(this.file, { throwIfNoEntry: false })?.ino;
    if (this.opened && this.opened.inode !== inode()) this.close();
    this.opened ??= { database: openCacheDatabase(this.file, SCHEMA), inode: inode() };
    return this.opened.database;
  }
}
