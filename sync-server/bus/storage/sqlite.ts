import type { Database, Statement } from "better-sqlite3";
import { CompiledQuery, Kysely, type SqliteDatabase, SqliteDialect } from "kysely";
import { causesOf, type Dialect } from "./dialect.ts";

const CACHED_STATEMENTS = 1000;

// Kysely prepares each query anew, which costs more than running most of them.
function withStatementCache(database: Database): SqliteDatabase {
  const cache = new Map<string, Statement>();
  return {
    close: () => database.close(),
    prepare(text) {
      const cached = cache.get(text);
      if (cached && !cached.busy) return cached;
      const statement = database.prepare(text);
      // Many pragmas act when they are prepared, not when they run.
      if (/^\s*pragma/i.test(text)) return statement;
      if (cache.size >= CACHED_STATEMENTS) cache.delete(cache.keys().next().value as string);
      cache.set(text, statement);
      return statement;
    },
  };
}

/**
 * Opens a SQLite file, creating it if need be, set up so that a commit survives a power cut.
 *
 * @example
 * const db = openSqlite<Tables>("notes.sqlite");
 */
export function openSqlite<Tables>(file: string): Kysely<Tables> {
  const open = async (): Promise<SqliteDatabase> => {
    const { default: Sqlite } = await import("better-sqlite3");
    const database = new Sqlite(file, { timeout: 2000 });
    try {
      database.pragma("journal_mode = WAL");
      database.pragma("synchronous = FULL");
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

const ADVANCE_TIMESTAMP = CompiledQuery.raw("update bus_meta set value = value + 1 where name = 'clock'");
const READ_TIMESTAMP = CompiledQuery.raw("select value from bus_meta where name = 'clock'");
const DATA_VERSION = CompiledQuery.raw("select data_version as value from pragma_data_version");

export const sqlite: Dialect = {
  singleWriter: true,
  batchesPerTransaction: 250,
  conflictTries: 3,
  keyedTable: "without rowid",
  // With WAL, a power cut under the default of NORMAL can undo a commit that was acknowledged.
  beginMigration: ["pragma synchronous = FULL", "begin immediate"],
  // Starting with a write takes the write lock at once, so nothing that the transaction reads goes stale.
  beginWrite: (db) => db.executeQuery(ADVANCE_TIMESTAMP),
  timestamp: async (db) => Number((await db.executeQuery<{ value: number }>(READ_TIMESTAMP)).rows[0]?.value),
  commitMarker: async (db) => Number((await db.executeQuery<{ value: number }>(DATA_VERSION)).rows[0]?.value),
  faultOf(error) {
    const code = causesOf(error)
      .map(({ code }) => String(code))
      .find((code) => code.startsWith("SQLITE_"));
    const kind = code?.split("_")[1] ?? "";
    if (["BUSY", "LOCKED"].includes(kind)) return "conflict";
    if (["FULL", "IOERR", "NOMEM", "CANTOPEN", "READONLY", "CORRUPT"].includes(kind)) return "unavailable";
    return ["CONSTRAINT", "TOOBIG"].includes(kind) ? "data" : undefined;
  },
};
