import { CompiledQuery } from "kysely";
import { causesOf, type Dialect } from "./dialect.ts";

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
