import { type Random, randomId } from "../../../shared/bus/random.ts";
import type { Sizes } from "../../../shared/bus/sizes.ts";
import type { News } from "../hosting/calls.ts";
import { dropEntry } from "../replica/snapshots.ts";
import type { State, StoredBatch } from "./format.ts";
import { isQuotaError, type Store, type Writer } from "./store.ts";

/** One write to the store. `state` is saved after it. */
export interface Change {
  readonly writer: Writer;
  readonly state: State;
  readonly sizes: Sizes;
  /** The cached responses that it changed. */
  readonly keys: string[];
  /** What it added to the log. */
  readonly runs: StoredBatch[][];
  /** Whether some tab has this response on screen. */
  isWatched(key: string): boolean;
}

/**
 * A `vital` change may cost the whole cache and the history, where the store is full.
 * A `durable` one is not announced, so that its caller can first answer whoever waits for it.
 */
export type Changer = <T>(
  work: (change: Change) => Promise<T>,
  vital?: boolean,
  durable?: boolean,
) => Promise<T>;

export function createChanger(
  store: Store,
  random: Random,
  sizes: Sizes,
  announce: (news: News) => void,
  isWatched: (key: string) => boolean,
): Changer {
  // It only deletes, because a full store refuses any transaction that writes.
  const makeRoom = (everything: boolean): Promise<void> =>
    store.write(async (writer) => {
      for (const { key } of await writer.range("entry"))
        if (everything || !isWatched(key)) dropEntry(writer, key);
      if (everything) writer.trim("log", (await writer.get("state", 0))?.account?.settled ?? 0);
    });

  /** Responses on screen were dropped, so one that is under way may be older than the screen has seen. */
  let emptied = false;

  return async (work, vital, durable) => {
    for (let tries = 0; ; tries++) {
      try {
        const result = await store.write(
          async (writer) => {
            const state = (await writer.get("state", 0)) ?? {
              device: randomId(random),
              revision: 0,
              edits: 0,
              wiped: 0,
              pages: 0,
              weight: 0,
              tabs: [],
            };
            const revision = ++state.revision;
            if (emptied) state.wiped = revision;
            const keys: string[] = [];
            const value = await work({ writer, state, sizes, keys, runs: [], isWatched });
            if (tries) state.wiped = revision;
            writer.put("state", 0, state);
            // A tab's read waits for this write, so the news can travel while it commits.
            if (!durable) announce({ revision, keys });
            return value;
          },
          { durable },
        );
        emptied = false;
        return result;
      } catch (error) {
        if (!isQuotaError(error) || tries === (vital ? 2 : 1)) throw error;
        await makeRoom(tries > 0);
        emptied ||= tries > 0;
      }
    }
  };
}
