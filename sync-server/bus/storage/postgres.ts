import { CompiledQuery, type Kysely } from "kysely";
import { causesOf, type Dialect } from "./dialect.ts";
import type { BusDb } from "./tables.ts";

/**
 * Whether a Kysely instance or transaction is on PostgreSQL. Otherwise the bus takes it for SQLite.
 *
 * @example
 * const bytes = isPostgres(db) ? "bytea" : "blob";
 */
export function isPostgres<Tables>(db: Kysely<Tables>): boolean {
  return db.getExecutor().adapter.supportsTransactionalDdl;
}

// The count of finished transactions grows with every commit, and needs no row that all writers lock.
const COUNT_FINISHED_TRANSACTIONS = CompiledQuery.raw(
  `select pg_snapshot_xmax(s)::text::bigint - (select count(*) from pg_snapshot_xip(s))
     + (select value from bus_meta where name = 'clock') as value
   from pg_current_snapshot() s`,
);

async function finishedTransactions(db: BusDb): Promise<number> {
  return Number((await db.executeQuery<{ value: string }>(COUNT_FINISHED_TRANSACTIONS)).rows[0]?.value);
}

// lock_timeout: waiting for a locked table would otherwise time the handler out, and cost it a try.
// enable_seqscan: the planner scans any small table whole, and a serializable transaction that has done so
//   conflicts with every other writer of that table.
// jit: turning scans off inflates the cost of those that remain, which would start the slow JIT compiler.
const WRITE_SETTINGS = `select set_config('lock_timeout', $1, true),
  set_config('enable_seqscan', 'off', true), set_config('jit', 'off', true)`;

export const postgres: Dialect = {
  singleWriter: false,
  // Each batch is a subtransaction, and past 64 of those PostgreSQL slows every reader.
  batchesPerTransaction: 50,
  conflictTries: 30,
  keyedTable: "",
  beginMigration: [
    "begin isolation level read committed",
    "select pg_advisory_xact_lock(hashtext('bus_meta'))",
  ],
  beginWrite: (db, ms) => db.executeQuery(CompiledQuery.raw(WRITE_SETTINGS, [`${Math.ceil(ms)}`])),
  timestamp: finishedTransactions,
  commitMarker: finishedTransactions,
  faultOf(error) {
    // Only PostgreSQL's own errors have a severity. Another library's error code could match by chance.
    const found = causesOf(error).find((link) => "severity" in link);
    const code = String(found?.code);
    // Another node ran the same batch first.
    if (code === "23505" && found?.table === "bus_receipts") return "conflict";
    if (/^40...$/.test(code)) return "conflict";
    if (/^(08...|53...|55P03|57P..|58...|25006)$/.test(code)) return "unavailable";
    return /^(22|23|54|P0)...$/.test(code) ? "data" : undefined;
  },
};
