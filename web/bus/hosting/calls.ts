// What pages and the engine tell each other. An old page may meet a new worker: add fields, never change them.
import type { WireQuery } from "../../../shared/bus/protocol/wire.ts";
import type { Connection } from "../client/types.ts";
import type { NewBatch } from "../storage/format.ts";

export const SIGNED_OUT = "This user is no longer signed in.";

/** One change to the store. Exactly one field is set. */
export interface Action {
  batches?: NewBatch[];
  setUser?: string | null;
  cancel?: string;
  retry?: [problem: string, batch: string];
  dismiss?: string;
  /** The key of a collection whose stored rows cannot be read. */
  forget?: string;
  delivered?: Record<string, number>;
}

/** A tab numbers its handovers, and makes one at a time. Any engine may store one, and any may get it twice. */
export interface Handover extends Action {
  number: number;
  user: string | undefined;
}

export interface Faults {
  offline?: boolean;
  slowMs?: number;
  loseResponses?: boolean;
}

/** What a tab has on screen. */
export interface Interest {
  /** A query is asked until a response is stored after revision `since`. */
  watched: (WireQuery & { since?: number })[];
  topics: string[];
  /** Set by the inspector, which is then told of all traffic. */
  faults?: Faults;
}

export interface Call {
  tab: string;
  /** `null` when the tab closes. */
  interest?: Interest | null;
  handover?: Handover;
  /** `now` skips the wait before a retry. `anew` also gives up on requests under way. */
  sync?: "now" | "anew";
}

export interface Traffic {
  path: string;
  request: unknown;
  reply?: unknown;
  error?: string;
  at: number;
  ms: number;
}

/** A hint to every tab. The store holds the truth, so a lost one only delays. */
export interface News {
  revision?: number;
  /** The cached responses that changed. */
  keys?: string[];
  connection?: Connection;
  /** The engine has just started, and knows no tab's interest. */
  started?: true;
  traffic?: Traffic;
}

/** An engine's answer to a call. For a handover it is the store's `device`, so the tab can tell if an eviction took it. */
export type Handled = string | true;
