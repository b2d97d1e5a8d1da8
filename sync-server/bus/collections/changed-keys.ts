// Finds the keys that a device has yet to get, in any number of streams.
import { type RawBuilder, sql } from "kysely";
import { chunks } from "../storage/chunks.ts";
import type { BusDb } from "../storage/tables.ts";
import type { ScopeProgress } from "../streams/cursors.ts";

/** SQLite joins at most 500 selects. */
const STREAMS_PER_QUERY = 100;

export interface Backlog extends Pick<ScopeProgress, "lastSent" | "startedAt"> {
  stream: string;
}

export interface ChangedKey {
  stream: string;
  key: string;
  position: number;
  /** The scopes that the row was last logged to, as JSON. */
  scopes: string | null;
}

/** Each field is a value, or SQL. */
function unsentRows({ stream, lastSent, startedAt }: Record<keyof Backlog, unknown>): RawBuilder<unknown> {
  return sql`from bus_rows where stream = ${stream} and position > ${lastSent}
    and (removed_at is null or position > ${startedAt})`;
}

/**
 * Gives the first few of each stream, in the order of their changes. Fewer than `limit` means all. `scopedCollection`
 * names the collection, if it has scopes.
 */
export async function readChangedKeys(
  db: BusDb,
  backlogs: Backlog[],
  { limit, scopedCollection }: { limit: number; scopedCollection: string | undefined },
): Promise<ChangedKey[]> {
  const changed: ChangedKey[] = [];
  const scopes = scopedCollection
    ? sql`(select scopes from bus_row_scopes where collection = ${scopedCollection} and row_key = changed.row_key)`
    : sql`null`;
  for (const some of chunks(backlogs, STREAMS_PER_QUERY)) {
    const room = limit - changed.length;
    if (room === 0) break;
    // A select for each stream lets each read its own part of the index in order, and stop early.
    const selects = some.map(
      (backlog, index) => sql`select * from (select ${sql.lit(index)} as backlog, row_key, position
        ${unsentRows(backlog)} order by position limit ${room}) part`,
    );
    const union = sql.join(selects, sql` union all `);
    const { rows } = await sql<{
      backlog: number;
      row_key: string;
      position: unknown;
      scopes: string | null;
    }>`
      select *, ${scopes} as scopes from (${union} limit ${room}) changed`.execute(db);
    for (const { backlog, row_key, position, scopes } of rows) {
      const { stream } = some[backlog] as Backlog;
      changed.push({ stream, key: row_key, position: Number(position), scopes });
    }
  }
  return changed;
}

/** By stream, leaving out those that have none. */
export async function countChangedKeys(db: BusDb, backlogs: Backlog[]): Promise<Map<string, number>> {
  const counts = new Map<string, number>();
  // Each page counts every stream, and PostgreSQL takes far longer to plan a select for each than to run them.
  for (const some of chunks(backlogs)) {
    const values = some.map(
      ({ stream, lastSent, startedAt }) =>
        sql`(${stream}, cast(${lastSent} as bigint), cast(${startedAt} as bigint))`,
    );
    const unsent = unsentRows({
      stream: sql`backlog.name`,
      lastSent: sql`backlog.last_sent`,
      startedAt: sql`backlog.started_at`,
    });
    const { rows } = await sql<{ name: string; keys: unknown }>`
      with backlog (name, last_sent, started_at) as (values ${sql.join(values)})
      select name, (select count(*) ${unsent}) as keys from backlog`.execute(db);
    for (const { name, keys } of rows) if (Number(keys) > 0) counts.set(name, Number(keys));
  }
  return counts;
}
