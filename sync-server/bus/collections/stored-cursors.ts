// A cursor has a place for each of the user's scopes, and thousands of those cannot travel with every poll. So a long
// one is stored, and the device's cursor names it and lists only the scopes that have moved on since.
import { isDeepStrictEqual } from "node:util";
import { sql } from "kysely";
import { randomId } from "../../../shared/bus/random.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { BusDb } from "../storage/tables.ts";
import {
  type CollectionCursor,
  decodeCollectionCursor,
  decodeProgress,
  digestOf,
  encodeProgress,
  type Progress,
} from "../streams/cursors.ts";

/** Beside the one that the device last named. Replies may be lost, and two engines may poll at once. */
const KEPT_PER_CLIENT = 6;
const ID_LENGTH = 16;
const WITNESS_PREFIX = "witness-";

interface Owner {
  client: string;
  collection: string;
}

interface StoredProgress {
  id: string;
  progress: Progress;
}

/** What a device's cursor says, with its stored part filled in. */
export interface HeldProgress extends Pick<CollectionCursor, "acceptsScopes" | "progress"> {
  stored?: StoredProgress;
}

/** Gives `undefined` where the device must start anew: it has no cursor, or none that can be read. */
export async function readHeldProgress(
  db: BusDb,
  owner: Owner,
  text: string | undefined,
): Promise<HeldProgress | undefined> {
  const cursor = decodeCollectionCursor(text);
  if (!cursor?.storedId) return cursor;
  const { acceptsScopes, storedId: id } = cursor;
  const found = await db
    .selectFrom("bus_cursors")
    .select("progress")
    .where((row) => row.and({ ...owner, id }))
    .executeTakeFirst();
  const progress = found && decodeProgress(found.progress);
  return (
    progress && {
      acceptsScopes,
      progress: new Map([...progress, ...cursor.progress]),
      stored: { id, progress },
    }
  );
}

async function storeProgress(
  { transactions: { db }, clock }: Runtime,
  owner: Owner,
  { id, text, heldId = id }: { id: string; text: string; heldId?: string },
): Promise<void> {
  const newestFirst = db
    .selectFrom("bus_cursors")
    .where((row) => row.and(owner))
    .orderBy("created_at", "desc");
  // It must count as the newest, even if it was stored before or the clock has not moved. Otherwise two clones of a
  // device can delete each other's cursors, and start their downloads again for ever.
  const latest = await newestFirst.select("created_at").limit(1).executeTakeFirst();
  const createdAt = Math.max(Math.floor(clock.now()), Number(latest?.created_at ?? 0) + 1);
  await db
    .insertInto("bus_cursors")
    .values({ ...owner, id, progress: text, created_at: createdAt })
    .onConflict((conflict) =>
      conflict.columns(["client", "collection", "id"]).doUpdateSet({ created_at: createdAt }),
    )
    .execute();
  await db
    .deleteFrom("bus_cursors")
    .where((row) => row.and(owner))
    .where("id", "not in", [id, heldId])
    .where("id", "not in", newestFirst.select("id").limit(KEPT_PER_CLIENT))
    .execute();
}

interface ShortProgress extends Pick<CollectionCursor, "storedId" | "progress"> {
  /** Call it before the cursor is sent. */
  store?(): Promise<void>;
}

function toStored(
  runtime: Runtime,
  owner: Owner,
  id: string,
  progress: Progress,
  held: StoredProgress | undefined,
): ShortProgress {
  const store = (): Promise<void> =>
    storeProgress(runtime, owner, { id, text: encodeProgress(progress), heldId: held?.id });
  return { storedId: id, progress: new Map(), store };
}

/** A cursor can amend the stored scopes and add others, but cannot take one away. */
function amend(
  { sizes }: Runtime,
  progress: Progress,
  stored: StoredProgress | undefined,
): ShortProgress | undefined {
  if (!stored || ![...stored.progress.keys()].every((tag) => progress.has(tag))) return undefined;
  const moved = new Map(
    [...progress].filter(([tag, one]) => !isDeepStrictEqual(one, stored.progress.get(tag))),
  );
  return encodeProgress(moved).length <= sizes.cursorLength
    ? { storedId: stored.id, progress: moved }
    : undefined;
}

export function shortenProgress(
  runtime: Runtime,
  owner: Owner,
  progress: Progress,
  stored: StoredProgress | undefined,
): ShortProgress {
  const text = encodeProgress(progress);
  if (text.length <= runtime.sizes.cursorLength) return { storedId: "", progress };
  // A cursor that went on naming a witness would go on counting as ahead of the log.
  const amended = isWitness(stored) ? undefined : amend(runtime, progress, stored);
  return amended ?? toStored(runtime, owner, digestOf(text, ID_LENGTH), progress, stored);
}

export function isWitness(stored: StoredProgress | undefined): boolean {
  return !!stored?.id.startsWith(WITNESS_PREFIX);
}

/**
 * For a device that has seen a write which is not logged yet, so that no stream would show a restore that takes it
 * back. Such a restore also takes back the stored progress, and the device starts anew. `isEnough` says that the
 * held one was stored after every such write.
 */
export function witnessProgress(
  runtime: Runtime,
  owner: Owner,
  progress: Progress,
  { held, isEnough }: { held: StoredProgress | undefined; isEnough: boolean },
): ShortProgress {
  const amended = isEnough ? amend(runtime, progress, held) : undefined;
  return amended ?? toStored(runtime, owner, WITNESS_PREFIX + randomId(runtime.random, 2), progress, held);
}

/** Deletes those of the clients that have not been seen since `before`. */
export async function purgeStoredCursors(db: BusDb, before: number): Promise<void> {
  // With `not in`, PostgreSQL would compare each cursor with each client, once those outgrow its working memory.
  const isSeen = sql<boolean>`exists (
    select 1 from bus_clients where id = bus_cursors.client and last_seen_at >= ${before})`;
  await db
    .deleteFrom("bus_cursors")
    .where("created_at", "<", before)
    .where(({ not }) => not(isSeen))
    .execute();
}
