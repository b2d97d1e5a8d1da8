// What gives way when the store is full, in this order. A batch that the server lacks never does.
//
//   1. The cached responses that no tab has on screen.      For any write.
//   2. All cached responses, and the history.               For a vital write.
//   3. The responses in a send's reply.                     So that its outcomes can be stored.
//   4. The batches that this reply accepted.                Likewise.
//
// Making room only ever deletes, because a full store refuses any transaction that adds or changes a record.
import type { DebugLog } from "../debug-log.ts";
import { dropEntry, readAllEntries } from "./cache-entries.ts";
import { type DeviceState, readState } from "./state.ts";
import { isQuotaError, type Store } from "./store.ts";

/** A vital write holds what a user did, or what became of it. An expendable one can be asked for again. */
export type Priority = "vital" | "expendable";

/** Which cached responses have gone to make room. The next write that fits records it in the state. */
export type Dropped = "none" | "unwatched" | "all";

/** Runs `write`, making room for it by steps 1 and 2. Rejects with a `QuotaExceededError` if that is not enough. */
export type WithRoom = <T>(priority: Priority, write: (dropped: () => Dropped) => Promise<T>) => Promise<T>;

export function createRoomMaker(store: Store, isWatched: (key: string) => boolean, log: DebugLog): WithRoom {
  /** Step 2 took responses off the screen, and no write has had room to record that yet. */
  let dropUnrecorded = false;

  function dropUnwatchedCache(): Promise<void> {
    log("The store is full. Dropping the cached responses that are not on screen.");
    return store.write(async (writer) => {
      for (const { key } of await readAllEntries(writer)) if (!isWatched(key)) dropEntry(writer, key);
    });
  }

  async function dropCacheAndHistory(): Promise<void> {
    log("The store is still full. Dropping all cached responses, and the history.");
    await store.write(async (writer) => {
      for (const { key } of await readAllEntries(writer)) dropEntry(writer, key);
      writer.trim("log", (await readState(writer))?.account?.settled ?? 0);
    });
    dropUnrecorded = true;
  }

  return async (priority, write) => {
    const remedies = priority === "vital" ? [dropUnwatchedCache, dropCacheAndHistory] : [dropUnwatchedCache];
    for (let used = 0; ; used++) {
      try {
        const result = await write(() => (dropUnrecorded ? "all" : used > 0 ? "unwatched" : "none"));
        dropUnrecorded = false;
        return result;
      } catch (error) {
        const remedy = remedies[used];
        if (!remedy || !isQuotaError(error)) throw error;
        await remedy();
      }
    }
  };
}

/** The ways to store a send's reply, from the best to the last resort. */
export interface ReplyWrites {
  /** Outcomes and responses together. */
  whole(): Promise<unknown>;
  /** A vital write. The poll fetches the responses again, and the predictions stay on screen until then. */
  outcomesAlone(): Promise<unknown>;
  /** Calls `dropAcceptedBatches`. */
  dropAccepted(): Promise<void>;
}

async function fits(write: () => Promise<unknown>): Promise<boolean> {
  try {
    await write();
    return true;
  } catch (error) {
    if (isQuotaError(error)) return false;
    throw error;
  }
}

/**
 * Steps 3 and 4. Where even they fail, this rejects and the batches are sent again later.
 * The server answers a resend from its receipts, so nothing is lost and nothing runs twice.
 */
export async function storeReplyThatFits(writes: ReplyWrites, log: DebugLog): Promise<void> {
  if (await fits(writes.whole)) return;
  log("The store has no room for a reply. Storing its outcomes without its responses.");
  if (await fits(writes.outcomesAlone)) return;
  log("The outbox itself fills the store. Dropping the batches that the server has accepted.");
  await writes.dropAccepted();
  await writes.outcomesAlone();
}

/** Deletes the log up to a sequence number, unless a batch has changed since `seen`, as by a cancel. */
export function dropAcceptedBatches(store: Store, seen: DeviceState, upTo: number): Promise<void> {
  return store.write(async (writer) => {
    const state = await readState(writer);
    if (state?.device === seen.device && state.outboxVersion === seen.outboxVersion) writer.trim("log", upTo);
  });
}
