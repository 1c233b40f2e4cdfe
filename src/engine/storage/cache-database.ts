import Database from 'libsql';
import { mkdirSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { codeOf, messageOf } from '../errors';

export type CacheDatabase = Database.Database;

const BUSY_TIMEOUT_MS = 10_000;

/** Whether SQLite found the file itself broken, rather than the disk full or the file locked. */
export function isDamage(error: unknown): boolean {
  return /SQLITE_(CORRUPT|NOTADB)|malformed|not a database|unsupported file format|no such (table|column)/.test(
    `${codeOf(error) ?? ''} ${messageOf(error)}`,
  );
}

export function removeDatabase(file: string): void {
  for (const suffix of ['', '-wal', '-shm']) rmSync(file + suffix, { force: true });
}

/** Opens a database that several processes may share, and starts it afresh if it is damaged. */
export function openCacheDatabase(file: string, schema: string): CacheDatabase {
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  try {
    return open(file, schema);
  } catch (error) {
    if (!isDamage(error)) throw error;
    removeDatabase(file);
    return open(file, schema);
  }
}

function open(file: string, schema: string): CacheDatabase {
  const database = new Database(file);
  try {
    database.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}`);
    database.exec(`PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; ${schema}`);
    return database;
  } catch (error) {
    database.close();
    throw error;
  }
}
