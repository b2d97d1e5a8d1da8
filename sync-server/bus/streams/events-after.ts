import type { BusDb } from "../storage/tables.ts";
import { cursorAt, type Head, positionOf } from "./heads.ts";

export interface Continuation {
  cursor: string;
  /** Each as JSON. */
  events: string[];
}

/** Gives `undefined` where the cursor is not in this stream's history: restored, or past retention. */
export async function eventsAfter(
  db: BusDb,
  stream: string,
  cursor: string,
  head: Head,
  limit: number,
): Promise<Continuation | undefined> {
  if (cursor === head.cursor) return { cursor, events: [] };
  const position = positionOf(cursor);
  if (position >= head.position) return undefined;
  const rows = await db
    .selectFrom("bus_events")
    .select(["position", "token", "previous_token", "event"])
    .where("stream", "=", stream)
    .where("position", ">", position)
    .orderBy("position")
    .limit(limit)
    .execute();
  const found: Continuation = { cursor, events: [] };
  for (const row of rows) {
    if (cursorAt(Number(row.position) - 1, row.previous_token) !== found.cursor) break;
    found.cursor = cursorAt(row.position, row.token);
    if (row.event) found.events.push(row.event);
  }
  return found.cursor === cursor ? undefined : found;
}
