import type { Announcement, Urgency } from "../hosting/calls.ts";
import type { Store } from "../storage/store.ts";
import type { Faults } from "../sync/interest.ts";
import type { Declarations } from "./tracked-batch.ts";
import type { Client } from "./types.ts";

/** What the browser's entry point, the inspector and the test kit can do to a client, and apps cannot. */
export interface Controls {
  readonly store: Store;
  /** As in `Heartbeat`. */
  beat(urgency?: Urgency): void;
  leave(): void;
  /** Set while the inspector is mounted. */
  inspector?: { faults: Faults; onAnnouncement(announcement: Announcement): void };
}

export const controlsOf = new WeakMap<Client, Controls>();

/** What each client was given as `messages`, by which `joinClients` finds a message's back end. */
export const declarationsOf = new WeakMap<Client, Declarations>();
