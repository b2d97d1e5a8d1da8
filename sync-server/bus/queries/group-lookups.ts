// What a group of polls reads from the bus's tables, on SQLite. Each list goes in as one text, and the heads come back as
// one: the driver takes twice as long to make an object of a row as SQLite takes to find it.
import { sql } from "kysely";
import type { BusDb } from "../storage/tables.ts";
import { EMPTY_HEAD, type Head, type Heads, headAt } from "../streams/heads.ts";
import type { Asker } from "./source.ts";

type FoundHead = [index: number, position: number, token: string, version: string];

/** Gives a head for every name. */
export async function readManyHeads(db: BusDb, streams: readonly string[]): Promise<Heads> {
  const heads = new Map<string, Head>();
  for (const stream of streams) heads.set(stream, EMPTY_HEAD);
  const names = [...heads.keys()];
  const { rows } = await sql<{ found: string }>`
    select json_group_array(json_array(asked.key, position, token, version)) as found
    from json_each(${JSON.stringify(names)}) asked cross join bus_streams on name = asked.value`.execute(db);
  for (const [index, position, token, version] of JSON.parse(rows[0]?.found as string) as FoundHead[]) {
    heads.set(names[index] as string, headAt(position, token, version));
  }
  return heads;
}

/** The clients that have run a batch after their `settled`, which their snapshot must list. */
export async function findUnsettled(db: BusDb, askers: readonly Asker[]): Promise<Set<string>> {
  // Not made from an object, since two polls of one client may differ in `settled`.
  const settled = `{${askers.map(({ client, settled }) => `${JSON.stringify(client)}:${settled}`).join(",")}}`;
  const { rows } = await sql<{ key: string }>`select asker.key from json_each(${settled}) asker
    where exists (select 1 from bus_receipts where client = asker.key and sequence > asker.value)`.execute(
    db,
  );
  return new Set(rows.map(({ key }) => key));
}
