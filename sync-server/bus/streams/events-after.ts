import type { BusDb } from "../storage/tables.ts";
import type { StreamCursor } from "./cursors.ts";

interface EventRange {
  stream: string;
  after: StreamCursor;
  head: StreamCursor;
  limit: number;
}

interface EventsRead {
  /** Each as JSON. */
  events: string[];
  /** Where to continue from. */
  reached: StreamCursor;
}

function isSamePlace(a: StreamCursor, b: StreamCursor): boolean {
  return a.position === b.position && a.token === b.token;
}

/**
 * Reads the events that follow a cursor. Gives `undefined` where the stream cannot continue from it: the
 * database was restored since the cursor was given out, or retention has deleted the next event.
 */
export async function eventsAfter(
  db: BusDb,
  { stream, after, head, limit }: EventRange,
): Promise<EventsRead | undefined> {
  if (isSamePlace(after, head)) return { events: [], reached: after };
  if (after.position >= head.position) return undefined;
  const rows = await db
    .selectFrom("bus_events")
    .select(["position", "token", "previous_token", "event"])
    .where("stream", "=", stream)
    .where("position", ">", after.position)
    .orderBy("position")
    .limit(limit)
    .execute();

  const events: string[] = [];
  let reached = after;
  for (const row of rows) {
    const position = Number(row.position);
    // Each row names the place before it, so a gap or another history shows as a broken chain.
    if (!isSamePlace(reached, { position: position - 1, token: row.previous_token })) break;
    reached = { position, token: row.token };
    if (row.event) events.push(row.event);
  }
  return reached === after ? undefined : { events, reached };
}
