import type { WirePage } from "../../../shared/bus/protocol/wire.ts";
import type { BusDb } from "../storage/tables.ts";
import { decodeCollectionCursor, type StreamCursor } from "../streams/cursors.ts";
import { eventsAfter } from "../streams/events-after.ts";
import { collectionStream } from "../streams/names.ts";
import { type LoadedRows, loadRows, type Supplier } from "./load-rows.ts";

const OTHER_KEYS_TO_TRY = 100;

interface PageRequest extends Supplier {
  /** The cursor that the device sent. */
  heldCursor: string | undefined;
  /** Of the collection's stream. */
  head: StreamCursor;
  rowsPerPage: number;
}

interface ReadPage extends Pick<LoadedRows, "bad"> {
  page: WirePage;
  lastSentPosition: number;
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

const hasOnlyBadRows = ({ rows, bad }: LoadedRows): boolean =>
  bad.size > 0 && rows.every(([, row]) => row === null);

/**
 * Where a page has no good row, a few other rows are loaded too. If none of those is good either, it is the
 * handler that is broken, and the device had better keep the rows that it has.
 */
async function loadPageRows(db: BusDb, request: PageRequest, keys: string[]): Promise<LoadedRows> {
  const loaded = await loadRows(request, keys);
  if (!hasOnlyBadRows(loaded)) return loaded;

  const [error] = loaded.bad.values();
  const others = await db
    .selectFrom("bus_rows")
    .select("row_key")
    .where("stream", "=", collectionStream(request.collection.name))
    .where("row_key", "not in", keys)
    .orderBy("position", "desc")
    .limit(OTHER_KEYS_TO_TRY)
    .execute();
  const again = await loadRows(request, [...keys, ...others.map(({ row_key }) => row_key)]);
  if (hasOnlyBadRows(again)) throw error;
  if (again.bad.size === 0) request.onRecovery(error);
  return { bad: again.bad, rows: again.rows.slice(0, keys.length) };
}

/** Reads the next rows that changed after the device's cursor, in the order of their changes. */
export async function readPage(db: BusDb, request: PageRequest): Promise<ReadPage> {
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
  const { rows, bad } = await loadPageRows(db, request, keys);

  const lastPosition = Number(changed.at(-1)?.position);
  let remaining = 0;
  if (changed.length === rowsPerPage) {
    const { count } = await changedAfter(lastPosition)
      .select((row) => row.fn.countAll().as("count"))
      .executeTakeFirstOrThrow();
    remaining = Number(count);
  }
  return {
    bad,
    page: { rows, first: resumeAfter === undefined, remaining },
    lastSentPosition: remaining ? lastPosition : head.position,
  };
}
