import { CompiledQuery } from "kysely";
import { causesOf, type Dialect } from "./dialect.ts";
import type { BusDb } from "./tables.ts";

const ADVANCE_TIMESTAMP = CompiledQuery.raw("update bus_meta set value = value + 1 where name = 'clock'");
const READ_TIMESTAMP = CompiledQuery.raw("select value from bus_meta where name = 'clock'");
const DATA_VERSION = CompiledQuery.raw("select data_version as value from pragma_data_version");

// With WAL, NORMAL leaves the sync to the next commit that asks for one.
const SKIP_SYNC = CompiledQuery.raw("pragma synchronous = NORMAL");
const SYNC = CompiledQuery.raw("pragma synchronous = FULL");

async function timestamp(db: BusDb): Promise<number> {
  return Number((await db.executeQuery<{ value: number }>(READ_TIMESTAMP)).rows[0]?.value);
}

/** A handler's own statement has ended the transaction that it shared. That counts as the handler's try. */
export class TransactionEnded extends Error {
  override name = "TransactionEnded";

  constructor(cause: unknown) {
    const why = cause instanceof Error ? ` ${cause.message}` : "";
    super(`A statement ended the batch's transaction, as ON CONFLICT ROLLBACK does.${why}`, { cause });
  }
}

export const sqlite: Dialect = {
  singleWriter: true,
  storesNul: true,
  batchesPerTransaction: 250,
  conflictTries: 3,
  keyedTable: "without rowid",
  bytesType: "blob",
  // With WAL, a power cut under the default of NORMAL can undo a commit that was acknowledged.
  beginMigration: ["pragma synchronous = FULL", "begin immediate"],
  // Starting with a write takes the write lock at once, so nothing that the transaction reads goes stale.
  beginWrite: (db) => db.executeQuery(ADVANCE_TIMESTAMP),
  beginRead: timestamp,
  timestamp,
  writeUnsynced: (db, write) =>
    db.connection().execute(async (connection) => {
      try {
        await connection.executeQuery(SKIP_SYNC);
        await write(connection);
      } finally {
        await connection.executeQuery(SYNC);
      }
    }),
  commitMarker: async (db) => Number((await db.executeQuery<{ value: number }>(DATA_VERSION)).rows[0]?.value),
  faultOf(error) {
    if (error instanceof TransactionEnded) return "data";
    const code = causesOf(error).find(({ code }) => code.startsWith("SQLITE_"))?.code;
    const kind = code?.split("_")[1] ?? "";
    if (["BUSY", "LOCKED"].includes(kind)) return "conflict";
    if (["FULL", "IOERR", "NOMEM", "CANTOPEN", "CORRUPT"].includes(kind)) return "unavailable";
    if (kind === "READONLY") return "read-only";
    return ["CONSTRAINT", "TOOBIG"].includes(kind) ? "data" : undefined;
  },
};
