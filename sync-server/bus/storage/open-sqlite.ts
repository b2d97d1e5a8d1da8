import { writeFileSync } from "node:fs";
import type { Database, Statement } from "better-sqlite3";
import { Kysely, type SqliteDatabase, SqliteDialect } from "kysely";
import { shapeSqliteRows } from "./drizzle-rows.ts";
import { loadSqlite } from "./load-driver.ts";
import { speedUpManyRows } from "./sqlite-rows.ts";

const CACHED_STATEMENTS = 1000;

// Kysely prepares each query anew, which costs more than running most of them.
function withStatementCache(database: Database): SqliteDatabase {
  const cache = new Map<string, Statement>();
  return {
    close: () => database.close(),
    prepare(text) {
      const cached = cache.get(text);
      if (cached && !cached.busy) return cached;
      const statement = shapeSqliteRows(database.prepare(text), text);
      if (statement.reader) speedUpManyRows(statement);
      // Many pragmas act when they are prepared, not when they run.
      if (/^\s*pragma/i.test(text)) return statement;
      if (cache.size >= CACHED_STATEMENTS) cache.delete(cache.keys().next().value as string);
      cache.set(text, statement);
      return statement;
    },
  };
}

/** SQLite would let anyone read a new file. It gives the log and its index the mode of the file. */
function createPrivately(file: string): void {
  // These name no file, or not by its path.
  if (file === "" || file === ":memory:" || file.startsWith("file:")) return;
  try {
    writeFileSync(file, "", { flag: "wx", mode: 0o600 });
  } catch {
    // It exists, or SQLite is about to say why it cannot.
  }
}

/**
 * Opens a SQLite file, set up so that a commit survives a power cut. A missing file is created, and only
 * its owner can read it.
 *
 * @example
 * const db = openSqlite<Tables>("notes.sqlite");
 */
export function openSqlite<Tables>(file: string): Kysely<Tables> {
  const open = async (): Promise<SqliteDatabase> => {
    const Sqlite = await loadSqlite();
    createPrivately(file);
    const database = new Sqlite(file, { timeout: 2000 });
    try {
      // On macOS, a plain fsync leaves the data in the drive's cache. Other systems ignore this.
      database.pragma("fullfsync = ON");
      database.pragma("journal_mode = WAL");
      database.pragma("synchronous = FULL");
      // A checkpoint copies a page once, however often it was written. At the default of 1,000 pages, a busy server with
      // a large database makes one every few commits, which then take 70% longer. This lets the log reach 40 MB.
      database.pragma("wal_autocheckpoint = 10000");
      database.pragma("foreign_keys = ON");
      // Savepoints keep their journal in temporary storage.
      database.pragma("temp_store = MEMORY");
    } catch (error) {
      database.close();
      throw error;
    }
    return withStatementCache(database);
  };
  return new Kysely<Tables>({ dialect: new SqliteDialect({ database: open }) });
}
