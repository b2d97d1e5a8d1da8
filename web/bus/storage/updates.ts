import { type Random, randomId } from "../../../shared/bus/random.ts";
import type { Sizes } from "../../../shared/bus/sizes.ts";
import type { DebugLog } from "../debug-log.ts";
import type { Run } from "./format.ts";
import { createRoomMaker, type RoomOptions } from "./full-store.ts";
import { type DeviceState, newState, notingSince, readState, writeState } from "./state.ts";
import type { Store, WriteOptions, Writer } from "./store.ts";

/** One write by the engine. It takes the next revision. */
export interface Update {
  readonly writer: Writer;
  /** Change it in place: it is saved when the work ends. */
  readonly state: DeviceState;
  readonly sizes: Sizes;
  /** The keys of the cached responses that this update changed. */
  readonly changedKeys: string[];
  /** What this update added to the outbox. */
  readonly addedRuns: Run[];
  /** By cache key, the hashes for a send of `addedRuns`. Read only where nothing else waits. */
  hashes?: ReadonlyMap<string, string | undefined>;
  /** Whether some tab has this response on screen. */
  isWatched(key: string): boolean;
}

export interface UpdateOptions extends WriteOptions, RoomOptions {
  /** The caller tells the tabs, once it has answered whoever waits for the update. */
  callerAnnounces?: boolean;
}

/** `work` follows the rules of `Store.write`, so it may be run again. */
export type Updater = <T>(options: UpdateOptions, work: (update: Update) => Promise<T>) => Promise<T>;

export interface UpdaterOptions {
  store: Store;
  random: Random;
  sizes: Sizes;
  log: DebugLog;
  isWatched(key: string): boolean;
  /** Tells the tabs. */
  announce(revision: number, changedKeys: string[]): void;
  /** Gets the state as each update leaves it. The update may yet fail. */
  onUpdate?(state: DeviceState): void;
}

export function createUpdater({
  store,
  random,
  sizes,
  log,
  isWatched,
  announce,
  onUpdate,
}: UpdaterOptions): Updater {
  const withRoom = createRoomMaker(store, isWatched, log);

  return ({ durable, callerAnnounces, ...room }, work) =>
    withRoom(room, (dropped) =>
      store.write(
        async (writer) => {
          const state = (await readState(writer)) ?? newState(randomId(random));
          state.noted = [notingSince(state) ?? state.revision, state.revision + 1];
          state.revision++;
          const update: Update = { writer, state, sizes, changedKeys: [], addedRuns: [], isWatched };
          // A response asked for before `cacheDropRevision` is not stored: it may be older than one that was dropped.
          // If the whole cache went, it is set before `work`, so that `work`'s own responses are refused too.
          // If only unwatched ones went, it is set afterwards, since the room was made for `work`'s responses.
          if (dropped() === "all") state.cacheDropRevision = state.revision;
          const result = await work(update);
          if (dropped() !== "none") state.cacheDropRevision = state.revision;
          writeState(writer, state);
          onUpdate?.(state);
          // A tab's read waits for this write, so the announcement can travel while it commits.
          if (!callerAnnounces) announce(state.revision, update.changedKeys);
          return result;
        },
        { durable },
      ),
    );
}
