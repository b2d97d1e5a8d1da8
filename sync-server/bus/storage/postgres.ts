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
  return db.getExecutor().adapter.supportsTransactionalDdl === true;
}

/** Each stands for a database, since every Kysely instance that is derived from one has the same adapter. */
const adaptersOnBusPools = new WeakSet<object>();

export function noteBusPool<Tables>(db: Kysely<Tables>): void {
  adaptersOnBusPools.add(db.getExecutor().adapter);
}

/** Whether it comes from `openPostgres`, whose connections are the same whoever asks for one. */
export function hasBusPool<Tables>(db: Kysely<Tables>): boolean {
  return adaptersOnBusPools.has(db.getExecutor().adapter);
}

// The count of finished transactions grows with every commit, and needs no row that all writers lock.
const FINISHED_TRANSACTIONS = `pg_snapshot_xmax(s)::text::bigint - (select count(*) from pg_snapshot_xip(s))
     + (select value from bus_meta where name = 'clock') as value
   from pg_current_snapshot() s`;

// With no time given, the database's own setting stays.
const SET_STATEMENT_TIMEOUT =
  "set_config('statement_timeout', coalesce($1, current_setting('statement_timeout')), true)";

async function selectNumber(db: BusDb, selection: string, parameters: unknown[] = []): Promise<number> {
  const query = CompiledQuery.raw(`select ${selection}`, parameters);
  return Number((await db.executeQuery<{ value: string }>(query)).rows[0]?.value);
}

const finishedTransactions = (db: BusDb): Promise<number> => selectNumber(db, FINISHED_TRANSACTIONS);

const asSetting = (ms: number | undefined): string | null =>
  ms === undefined ? null : String(Math.min(Math.ceil(ms), 2 ** 31 - 1));

// lock_timeout: waiting for a locked table would otherwise time the handler out, and cost it a try.
// enable_seqscan: the planner scans any small table whole, and a serializable transaction that has done so
//   conflicts with every other writer of that table.
// jit: turning scans off inflates the cost of those that remain, which would start the slow JIT compiler.
const WRITE_SETTINGS = `select ${SET_STATEMENT_TIMEOUT}, set_config('lock_timeout', $2, true),
  set_config('enable_seqscan', 'off', true), set_config('jit', 'off', true)`;

const SKIP_SYNC = CompiledQuery.raw("set local synchronous_commit = off");

// Only what says that the database itself is in trouble. Their classes also hold errors that one statement
// brings on itself, and would again: 08P01 for too many parameters, 53400 for too much temporary space.
const UNAVAILABLE = /^(0800.|53[0-3]00|55P03|57P..|580[03]0)$/;
/** The classes for connections, a standby, sign-in, resources, operators, files and PostgreSQL's own bugs. */
const NOT_ABOUT_DATA = /^(08|0A|25|28|3D|53|57|58|F0|XX)/;

export const postgres: Dialect = {
  singleWriter: false,
  storesNul: false,
  // Each batch is a subtransaction, and past 64 of those PostgreSQL slows every reader.
  batchesPerTransaction: 50,
  conflictTries: 30,
  keyedTable: "",
  bytesType: "bytea",
  beginMigration: [
    "begin isolation level read committed",
    "select pg_advisory_xact_lock(hashtext('bus_meta'))",
    // All who use a table queue behind a wait to lock it. Autovacuum gives way only after a second.
    "set local lock_timeout = '1500ms'",
  ],
  beginWrite: (db, { statementMs, lockMs }) =>
    db.executeQuery(CompiledQuery.raw(WRITE_SETTINGS, [statementMs, lockMs].map(asSetting))),
  beginRead: (db, statementMs) =>
    selectNumber(db, `${SET_STATEMENT_TIMEOUT}, ${FINISHED_TRANSACTIONS}`, [asSetting(statementMs)]),
  writeUnsynced: (db, write) =>
    db
      .transaction()
      .setIsolationLevel("read committed")
      .execute(async (transaction) => {
        await transaction.executeQuery(SKIP_SYNC);
        await write(transaction);
      }),
  timestamp: finishedTransactions,
  commitMarker: finishedTransactions,
  faultOf(error) {
    // Only PostgreSQL's own errors have a severity. Another library's error code could match by chance.
    const found = causesOf(error).find(({ severity }) => severity !== undefined);
    const code = found?.code ?? "";
    // Another node ran the same batch first.
    if (code === "23505" && found?.table === "bus_receipts") return "conflict";
    if (code === "40001" || code === "40P01") return "conflict";
    if (UNAVAILABLE.test(code)) return "unavailable";
    if (code === "25006") return "read-only";
    if (code === "25P02") return "aborted";
    // A deferred trigger can fail a commit with any other code, its author's own among them.
    return found && !NOT_ABOUT_DATA.test(code) ? "data" : undefined;
  },
};
