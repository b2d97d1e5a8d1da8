// What tabs and engines tell each other. message-format.ts has the form in which it travels.
import type { Refusal } from "../../../shared/bus/protocol/wire.ts";
import type { ShownBatch } from "../outbox/withdraw.ts";
import type { NewBatch, Streams } from "../storage/format.ts";
import type { Connection } from "../sync/context.ts";
import type { Interest } from "../sync/interest.ts";
import type { Traffic } from "../sync/transport.ts";

export const SIGNED_OUT = "This user is no longer signed in.";

/** One change to the store that a tab asks for. */
export type Action =
  | { kind: "send"; batches: NewBatch[] }
  | { kind: "setUser"; user: string | null }
  | { kind: "cancel"; id: string; shown?: ShownBatch }
  /** `followers` are those that the tab shows under the problem, in their order. They get the same. */
  | { kind: "retry"; id: string; newId: string; followers: string[] }
  | { kind: "dismiss"; id: string; followers: string[] }
  /** Drops its rows. It is downloaded again only if a tab has it on screen. */
  | { kind: "forgetCollection"; name: string }
  /** Events are numbered anew after a wipe, so `numbering` says which numbers these are. */
  | { kind: "markDelivered"; delivered: Streams["delivered"]; numbering?: string };

/** A tab numbers its handovers, and makes one at a time. Any engine may store one, and any may get it twice. */
export interface Handover {
  number: number;
  /** Who the tab took to be signed in. The action is refused under anyone else. */
  user: string | undefined;
  action: Action;
}

/** `now` skips the wait before a retry. `anew` also gives up on requests under way. */
export type Urgency = "now" | "anew";

export interface HandoverCall {
  kind: "handover";
  tab: string;
  handover: Handover;
}

/** From a tab to an engine. */
export type Call =
  | HandoverCall
  /** What the tab has on screen. It is repeated with each heartbeat. */
  | { kind: "interest"; tab: string; interest: Interest; urgency?: Urgency }
  /** The tab is closing, or being frozen. */
  | { kind: "leave"; tab: string }
  /** The tab's own engine has stored something, which another tab's engine is to send. */
  | { kind: "nudge"; tab: string; urgency?: Urgency };

/** An engine's answer to a call. */
export interface Acknowledgement {
  /** For a handover, the store that took it. By this, the tab can tell if an eviction has erased it. */
  device?: string;
}

/** Hints from an engine to every tab, in any combination. The store holds the truth, so a lost one only delays. */
export interface Announcement {
  /** The store has been written. */
  revision?: number;
  /** The cached responses which that write changed. */
  keys?: string[];
  /** A file's records have been written, which takes no revision. */
  files?: true;
  /** How many bytes of a file the server has. */
  uploaded?: [id: string, bytes: number];
  connection?: Connection;
  /** It comes with `connection`, and there is none where that comes alone. */
  syncError?: Refusal;
  /** Asks each tab for a heartbeat, as an engine does when it has just started. */
  started?: true;
  traffic?: Traffic;
}

/** A tab's way to an engine. */
export interface Link {
  host(): "worker" | "page";
  /** Resolves once an engine has handled the call. Rejects where none could, as when the store is full. */
  call(call: Call): Promise<Acknowledgement>;
  close(): void;
}

/** Whether the requests under way are of no use once this action is stored. */
export function outdatesRequests({ kind }: Action): boolean {
  return kind === "setUser" || kind === "forgetCollection";
}

/** What other tabs' engines are told of a call. A handover is stored by then, and they need only send it. */
export function relayOf(call: Call): Call {
  if (call.kind !== "handover") return call;
  return {
    kind: "nudge",
    tab: call.tab,
    urgency: outdatesRequests(call.handover.action) ? "anew" : undefined,
  };
}
