import type { WirePage } from "../../../shared/bus/protocol/wire.ts";
import { recordBadRows } from "../collections/bad-rows.ts";
import { readPage } from "../collections/read-page.ts";
import {
  isWitness,
  readHeldProgress,
  shortenProgress,
  witnessProgress,
} from "../collections/stored-cursors.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { findWaiting, isAnyWaiting } from "../storage/find-waiting.ts";
import {
  encodeCollectionCursor,
  encodeResponseCursor,
  hasBeenAnswered,
  provisional,
  type ResponseCursor,
} from "../streams/cursors.ts";
import type { CollectionQuestion } from "./questions.ts";
import type { Responded, Source } from "./source.ts";

/** Gives the `WirePage`. The rows are JSON already, since their sizes decided where the page ends. */
export function encodePage({ rows, fields }: { rows: string[]; fields: Omit<WirePage, "rows"> }): string {
  return `{"rows":[${rows.join(",")}],${JSON.stringify(fields).slice(1)}`;
}

/** Gives the `WireResponse`. */
export function encodePageResponse(key: string, cursor: string, page: string): string {
  return `{"key":${JSON.stringify(key)},"cursor":${JSON.stringify(cursor)},"page":${page}}`;
}

/** Gives a collection's next page. `current` is the cursor of a device that has all that the snapshot holds. */
export async function answerCollection(
  runtime: Runtime,
  { db, heads, answerer, asker }: Source,
  { asked, collection, scopes }: CollectionQuestion,
  current: ResponseCursor,
): Promise<Responded> {
  const { key, name } = asked;
  const acceptsScopes = asker.accepts.includes("scopes");
  const owner = { client: asker.client, collection: name };
  const held = await readHeldProgress(db, owner, asked.cursor);
  const { rows, keys, fields, progress, bad } = await readPage(runtime, db, {
    supplier: answerer.supplierOf(collection),
    scopes,
    heads,
    held,
    mayHoldRows: hasBeenAnswered(asked.cursor),
    acceptsScopes,
    // An engine of release 0.1.0 would store a large page as one record.
    download: acceptsScopes ? `${asker.client} ${name}` : undefined,
  });

  const stored = held?.stored;
  const hasUnlogged = !!collection.table && (await findWaiting(db, [name])).length > 0;
  const showsUnlogged = hasUnlogged && (await isAnyWaiting(db, name, keys));
  const isAheadOfLog = showsUnlogged || (hasUnlogged && isWitness(stored));
  const { store, ...shortened } = isAheadOfLog
    ? witnessProgress(runtime, owner, progress, { held: stored, isEnough: !showsUnlogged })
    : shortenProgress(runtime, owner, progress, stored);
  const completeCursor = encodeResponseCursor(isAheadOfLog ? provisional(current) : current);
  const cursor = encodeCollectionCursor(fields.remaining ? undefined : completeCursor, {
    acceptsScopes,
    ...shortened,
  });
  return {
    json: encodePageResponse(key, cursor, encodePage({ rows, fields })),
    async afterRead() {
      if (bad.size) await recordBadRows(runtime, runtime.transactions.db, name, bad);
      await store?.();
    },
  };
}
