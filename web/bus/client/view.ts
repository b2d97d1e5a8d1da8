import type { Clock } from "../../../shared/bus/clock.ts";
import type { Sizes } from "../../../shared/bus/sizes.ts";
import type { Action } from "../hosting/calls.ts";
import type { CacheEntry } from "../storage/cache-entries.ts";
import type { DeviceState } from "../storage/state.ts";
import type { Reader } from "../storage/store.ts";
import type { Interest } from "../sync/interest.ts";
import type { Signals } from "./live.ts";
import type { OutboxMirror } from "./outbox-mirror.ts";

/** What a view found in the store. */
export interface Found {
  entry?: CacheEntry;
  /** Takes it in, together with the outbox from the same read. Returns whether to read again. */
  apply(state: DeviceState | undefined): boolean;
}

/** Something in a page that follows the store. */
export interface View {
  /** Makes all its requests at once. `hinted` has the keys whose content is known to have changed. */
  read(reader: Reader, hinted: ReadonlySet<string>): Promise<Found>;
  /** Forgets all that it has read. */
  reset(): void;
}

export interface Watcher extends View {
  wanted(): Interest["watched"];
}

/** What the client gives its views. */
export interface Surroundings {
  readonly signals: Signals;
  readonly outbox: OutboxMirror;
  readonly clock: Clock;
  readonly sizes: Sizes;
  /** The store's revision when it was last read. */
  revision(): number;
  /** Reads the store again, and tells the engine what is on screen. */
  refresh(): void;
  hand(action: Action): Promise<void>;
}

export const UNREADABLE = {
  code: "unreadable",
  reason: "This version of the app cannot read the server's answer.",
};
