import type { Collection } from "../../../shared/bus/messages/declarations.ts";
import { parse } from "../../../shared/bus/messages/schema.ts";
import type { WirePage } from "../../../shared/bus/protocol/wire.ts";
import type { BusDb } from "../storage/tables.ts";
import { decodeCollectionCursor, type StreamCursor } from "../streams/cursors.ts";
import { eventsAfter } from "../streams/events-after.ts";
import { collectionStream } from "../streams/names.ts";

interface PageRequest {
  collection: Collection;
  /** The cursor that the device sent. */
  heldCursor: string | undefined;
  /** Of the collection's stream. */
  head: StreamCursor;
  rowsPerPage: number;
  /** Runs the app's `supply` handler. */
  supply(keys: string[]): Promise<unknown>;
}

/**
 * Gives `undefined` where the device must start anew: it has no cursor, or none that the stream can follow.
 */
async function positionToResumeAfter(
  db: BusDb,
  stream: string,
  { heldCursor, head }: PageRequest,
): Promise<number | undefined> {
  const held = decodeCollectionCursor(heldCursor);
  const canContinue = held && (await eventsAfter(db, { stream, after: held.head, head, limit: 1 }));
  return canContinue ? held.lastSentPosition : undefined;
}

/** A key that the app supplies no row for has been deleted. */
async function loadRows({ collection, supply }: PageRequest, keys: string[]): Promise<WirePage["rows"]> {
  if (keys.length === 0) return [];
  const supplied = new Map<string, unknown>();
  for (const row of (await supply(keys)) as unknown[]) {
    const checked = parse(collection.name, collection.row, row);
    supplied.set(collection.keyOf(checked), checked);
  }
  return keys.map((key) => [key, supplied.get(key) ?? null]);
}

/** Reads the next rows that changed after the device's cursor, in the order of their changes. */
export async function readPage(
  db: BusDb,
  request: PageRequest,
): Promise<{ page: WirePage; lastSentPosition: number }> {
  const { collection, head, rowsPerPage } = request;
  const stream = collectionStream(collection.name);
  const resumeAfter = await positionToResumeAfter(db, stream, request);

  const changedAfter = (position: number) =>
    db.selectFrom("bus_rows").where("stream", "=", stream).where("position", ">", position);
  const changed = await changedAfter(resumeAfter ?? 0)
    .select(["row_key", "position"])
    .orderBy("position")
    .limit(rowsPerPage)
    .execute();
  const keys = changed.map(({ row_key }) => row_key);
  const rows = await loadRows(request, keys);

  const lastPosition = Number(changed.at(-1)?.position);
  let remaining = 0;
  if (changed.length === rowsPerPage) {
    const { count } = await changedAfter(lastPosition)
      .select((row) => row.fn.countAll().as("count"))
      .executeTakeFirstOrThrow();
    remaining = Number(count);
  }
  return {
    page: { rows, first: resumeAfter === undefined, remaining },
    lastSentPosition: remaining ? lastPosition : head.position,
  };
}
