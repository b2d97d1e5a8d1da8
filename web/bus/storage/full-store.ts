// What gives way when the store is full. A batch that has not been answered never does, nor does an unsent file.
//
// Each write is tried again after each remedy that its priority allows (`createRoomMaker`):
//   expendable   drop the cached files that are not on screen, and then such responses
//   important    the same, and then drop the whole cache
//   vital        the same, and then drop the history
// A write that takes away what the user may no longer read has a last remedy of its own, which deletes that.
//
// The reply to a send is up to three such writes, until one fits (reply-that-fits.ts):
//   1. the whole reply        expendable, or vital if it has no responses
//   2. its outcomes alone     vital
//   3. the same with no results, after deleting plainly accepted batches from the start of the log
//
// A remedy only ever deletes, because a full store refuses any transaction that adds or changes a record.
import type { DebugLog } from "../debug-log.ts";
import { dropAllEntries, dropEntry, readAllEntries } from "./cache-entries.ts";
import { dropCachedFiles } from "./files.ts";
import { readState } from "./state.ts";
import { isQuotaError, type Store, type Writer } from "./store.ts";

/**
 * A write is vital if it must not be lost, like a user's action, or if the outbox needs it to move on.
 * Noting a restore is only important, since the history is what heals one.
 */
export type Priority = "vital" | "important" | "expendable";

const REMEDY_COUNTS: Record<Priority, number> = { expendable: 2, important: 3, vital: 4 };

/** Which cached responses have gone to make room. The next write that fits records it in the state. */
export type Dropped = "none" | "unwatched" | "all";

export interface RoomOptions {
  /** How much may be dropped for the write, where the store is full. */
  priority: Priority;
  /** Deletes what must leave the device even if the write never fits. */
  dropRevoked?(writer: Writer): Promise<void>;
}

/** Runs `write`, making room for it. Rejects with a `QuotaExceededError` once its remedies are used up. */
export type WithRoom = <T>(options: RoomOptions, write: (dropped: () => Dropped) => Promise<T>) => Promise<T>;

export function createRoomMaker(store: Store, isWatched: (key: string) => boolean, log: DebugLog): WithRoom {
  /** Even the responses on screen were dropped, and no write has had room to record that yet. */
  let dropUnrecorded = false;

  function dropUnwatchedFiles(): Promise<void> {
    return store.write((writer) => dropCachedFiles(writer, isWatched));
  }

  function dropUnwatchedCache(): Promise<void> {
    log("The store is full. Dropping the cached responses that are not on screen.");
    return store.write(async (writer) => {
      for (const { key } of await readAllEntries(writer)) if (!isWatched(key)) dropEntry(writer, key);
    });
  }

  async function dropWholeCache({ withHistory = false } = {}): Promise<void> {
    log(`The store is still full. Dropping all cached responses${withHistory ? ", and the history" : ""}.`);
    await store.write(async (writer) => {
      await dropAllEntries(writer);
      if (withHistory) writer.trim("log", (await readState(writer))?.account?.settled ?? 0);
    });
    dropUnrecorded = true;
  }

  const allRemedies = [
    dropUnwatchedFiles,
    dropUnwatchedCache,
    dropWholeCache,
    () => dropWholeCache({ withHistory: true }),
  ];

  return async ({ priority, dropRevoked }, write) => {
    const remedies = allRemedies.slice(0, REMEDY_COUNTS[priority]);
    if (dropRevoked) {
      remedies.push(async () => {
        log("The store is still full. Dropping whatever holds something that the user may no longer read.");
        await store.write(dropRevoked);
        dropUnrecorded = true;
      });
    }
    for (let used = 0; ; used++) {
      try {
        const result = await write(() => (dropUnrecorded ? "all" : used > 1 ? "unwatched" : "none"));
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
