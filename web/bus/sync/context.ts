import type { Clock } from "../../../shared/bus/clock.ts";
import type { Random } from "../../../shared/bus/random.ts";
import type { Sizes } from "../../../shared/bus/sizes.ts";
import type { DebugLog } from "../debug-log.ts";
import type { Store } from "../storage/store.ts";
import type { Updater } from "../storage/updates.ts";
import type { AwaitedContent } from "./awaited-content.ts";
import type { Interest } from "./interest.ts";
import type { Post } from "./transport.ts";

/** `signed-out` means that the server wants a sign-in. The outbox is kept, and paused. */
export type Connection = "connecting" | "online" | "offline" | "signed-out";

/** The server has accepted each of this client's waiting batches, up to a sequence number. */
export interface AcceptedBatches {
  client: string;
  upTo: number;
}

/** What the engine gives its sender and its poller. */
export interface SyncContext {
  readonly store: Store;
  readonly update: Updater;
  readonly post: Post;
  readonly clock: Clock;
  readonly random: Random;
  readonly sizes: Sizes;
  readonly log: DebugLog;
  readonly awaitedContent: AwaitedContent;
  /** What each open tab has on screen. */
  interests(): Interest[];
  connection(): Connection;
  setConnection(connection: Connection): void;
  /** Checks with a fresh poll whether the server is there. */
  probeConnection(): void;
  /** The server was restored, and the history is back in the outbox. */
  onHistoryRequeued(): void;
  /** The store is too full for a send's outcomes. */
  onStoreFull(accepted: AcceptedBatches): void;
}
