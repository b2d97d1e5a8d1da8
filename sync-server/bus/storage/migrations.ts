import { sql } from "kysely";
import type { Clock } from "../../../shared/bus/clock.ts";
import { changeSchema } from "./change-schema.ts";
import type { Dialect } from "./dialect.ts";
import type { BusDb } from "./tables.ts";

class NewerSchema extends Error {
  override name = "NewerSchema";

  constructor(found: number, known: number) {
    super(
      `The bus's tables are at schema ${found}, and this release reads up to ${known}. ` +
        "A newer release of the bus has opened this database: run that one, or restore a backup.",
    );
  }
}

// Step n brings the schema to version n. A released step never changes: add another.
const STEPS: readonly ((dialect: Dialect) => string[])[] = [
  ({ keyedTable }) => [
    "insert into bus_meta values ('schema', 0), ('clock', 0), ('undone_at', 0)",
    `create table bus_clients (id text primary key, user_id text not null, user_agent text not null,
      last_seen_at bigint not null, purged bigint not null, user_cursor text not null) ${keyedTable}`,
    `create table bus_receipts (client text not null, sequence bigint not null, id text not null, refusal text,
      settled bigint not null, created_at bigint not null, primary key (client, sequence, id)) ${keyedTable}`,
    `create table bus_tries (client text not null, sequence bigint not null, id text not null,
      tries integer not null, created_at bigint not null, primary key (client, sequence, id)) ${keyedTable}`,
    `create table bus_errors (id text primary key, user_id text, client text, sequence bigint, batch_id text,
      payload text not null, error text not null, tries integer not null, failed_at bigint not null)`,
    "create index bus_errors_by_batch on bus_errors (client, sequence)",
    `create table bus_streams (name text primary key, position bigint not null, token text not null,
      previous_token text not null, version text not null) ${keyedTable}`,
    `create table bus_events (stream text not null, position bigint not null, token text not null,
      previous_token text not null, event text, created_at bigint not null, primary key (stream, position))`,
    "create index bus_events_by_age on bus_events (created_at)",
    `create table bus_rows (stream text not null, row_key text not null, position bigint not null,
      primary key (stream, row_key)) ${keyedTable}`,
    "create index bus_rows_by_position on bus_rows (stream, position)",
    `create table bus_deferred (id text primary key, message text not null, due_at bigint not null,
      tries integer not null, saga text)`,
    "create index bus_deferred_by_due on bus_deferred (due_at, id)",
    "create index bus_deferred_by_saga on bus_deferred (saga)",
    "create table bus_sagas (id text primary key, state text not null)",
  ],
  ({ keyedTable }) => [
    `create table bus_running (work text primary key, tries integer not null, alone integer not null,
      began_at bigint not null) ${keyedTable}`,
    `create table bus_bad_rows (collection text not null, row_key text not null,
      primary key (collection, row_key)) ${keyedTable}`,
  ],
  ({ keyedTable }) => [
    "alter table bus_rows add column removed_at bigint",
    "drop index bus_rows_by_position",
    "create index bus_rows_by_position on bus_rows (stream, position, removed_at)",
    "create index bus_rows_by_removal on bus_rows (removed_at) where removed_at is not null",
    `create table bus_purges (stream text primary key, checked bigint not null, purged bigint not null)
      ${keyedTable}`,
    `create table bus_row_scopes (collection text not null, row_key text not null, scopes text not null,
      previous_scopes text not null, primary key (collection, row_key)) ${keyedTable}`,
    "create index bus_row_scopes_unscoped on bus_row_scopes (collection) where scopes = '[]'",
    `create table bus_collections (name text primary key, tracked integer not null, scoping text,
      supply_digest text, seen_at bigint not null)`,
    "create table bus_inbox (collection text not null, row_key text not null, reason text not null)",
    "create index bus_inbox_by_collection on bus_inbox (collection)",
    `create table bus_cursors (client text not null, collection text not null, id text not null,
      progress text not null, created_at bigint not null, primary key (client, collection, id))`,
    `create table bus_wipes (client text primary key, wiped_at bigint not null) ${keyedTable}`,
  ],
  ({ keyedTable, bytesType }) => [
    `create table bus_files (id text primary key, user_id text, client text, size bigint not null,
      type text not null, hash text not null, state text not null, received bigint not null,
      tries integer not null, heard_at bigint not null) ${keyedTable}`,
    "create index bus_files_by_user on bus_files (user_id)",
    "create index bus_files_awaited on bus_files (client) where state = 'awaited'",
    `create table bus_file_usage (user_id text primary key, bytes bigint not null) ${keyedTable}`,
    `create table bus_file_chunks (file text not null, start bigint not null, bytes ${bytesType} not null,
      primary key (file, start))`,
    "alter table bus_deferred add column file text",
    "create index bus_deferred_by_file on bus_deferred (file) where file is not null",
  ],
];

async function applySteps(db: BusDb, dialect: Dialect): Promise<void> {
  await sql`create table if not exists bus_meta (name text primary key, value bigint not null)`.execute(db);
  const row = await db.selectFrom("bus_meta").select("value").where("name", "=", "schema").executeTakeFirst();
  const version = Number(row?.value ?? 0);
  if (version > STEPS.length) throw new NewerSchema(version, STEPS.length);
  if (version === STEPS.length) return;
  for (const statement of STEPS.slice(version).flatMap((step) => step(dialect))) {
    await sql.raw(statement).execute(db);
  }
  await db.updateTable("bus_meta").set({ value: STEPS.length }).where("name", "=", "schema").execute();
}

/**
 * A restore or a move to another database sets timestamps back, and clients would then take fresh
 * responses for old ones. Timestamps rise by far less than one a microsecond, so the present time in
 * microseconds is above any that was given out.
 */
async function raiseTimestampToNow(db: BusDb, dialect: Dialect, now: number): Promise<void> {
  const gap = Math.floor(now) * 1000 - (await dialect.timestamp(db));
  if (gap > 0) await sql`update bus_meta set value = value + ${gap} where name = 'clock'`.execute(db);
}

/** Brings the `bus_*` tables up to date, once, however many nodes start together. */
export function migrate(db: BusDb, dialect: Dialect, clock: Clock): Promise<void> {
  return changeSchema({ db, dialect, clock }, "the bus's tables", async (connection) => {
    await applySteps(connection, dialect);
    await raiseTimestampToNow(connection, dialect, clock.now());
  });
}
