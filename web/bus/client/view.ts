import type { Clock } from "../../../shared/bus/clock.ts";
import type { Refusal } from "../../../shared/bus/protocol/wire.ts";
import type { Sizes } from "../../../shared/bus/sizes.ts";
import type { DebugLog } from "../debug-log.ts";
import type { Action } from "../hosting/calls.ts";
import type { CacheEntry } from "../storage/cache-entries.ts";
import type { DeviceState } from "../storage/state.ts";
import type { Reader } from "../storage/store.ts";
import type { Wanted } from "../sync/interest.ts";
import type { Signals } from "./live.ts";
import type { OutboxMirror } from "./outbox-mirror.ts";

/** What a view found in one read of the store. */
export interface ViewRead {
  entry?: CacheEntry;
  /**
   * It shows predictions, and needs the batches after this one until its content includes them. The engine's
   * note on the entry is not enough: there may be no entry, and a released engine notes nothing on variants.
   */
  predictsAfter?: number;
  /** It has read only part of a change. No view may show anything of this read, and the store is read again. */
  delaysAll?: boolean;
  /** Takes it in, at the same moment as the outbox from that read. `incomplete` asks for another read. */
  apply(state: DeviceState | undefined): "complete" | "incomplete";
}

/** Something in a tab that follows the store. */
export interface View {
  /** Makes all its requests at once. `changedKeys` names responses that are known to have changed. */
  read(reader: Reader, changedKeys: ReadonlySet<string>): Promise<ViewRead>;
  /** Forgets all that it has read. */
  reset(): void;
}

/** The view of a query, a collection or a file. */
export interface WatchedView extends View {
  /** What it wants the engine to keep up to date. */
  wanted(): Wanted[];
  /** The id of the file that it wants. */
  readonly file?: string | undefined;
}

/** What the client gives its views. */
export interface ViewContext {
  readonly signals: Signals;
  readonly outbox: OutboxMirror;
  readonly clock: Clock;
  readonly sizes: Sizes;
  readonly log: DebugLog;
  /** The store's revision when it was last read. */
  revision(): number;
  /** Reads the store again, and tells the engine what is on screen. */
  refresh(): void;
  /** Resolves once the action is stored, and this tab shows it. */
  perform(action: Action): Promise<void>;
}

export const UNREADABLE: Refusal = {
  code: "unreadable",
  reason: "This version of the app cannot read the server's answer.",
};
