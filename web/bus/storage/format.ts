// Version 1 of what a device stores. A change of shape needs a migration in schema.ts.
import type {
  BatchRef,
  Envelope,
  Outcome,
  Refusal,
  WireBatch,
  WireMessage,
  WireQuery,
} from "../../../shared/bus/protocol/wire.ts";

/** A batch before the engine has given it its place. */
export interface NewBatch extends Omit<WireBatch, "sequence"> {
  /** The queries and collections that it affects. */
  affects: WireQuery[];
}

export interface StoredBatch extends NewBatch, BatchRef {
  /** Absent while it waits, and once it is plainly accepted. */
  outcome?: Outcome;
  /** It is not to run: cancelled (`true`), or with the outcome to show once the server agrees. */
  withdrawn?: true | Outcome;
}

/** A batch whose outcome the user has yet to dismiss. */
export interface Problem extends StoredBatch {
  outcome: Outcome;
  /** Dismissed, and kept only because the error queue may still change its outcome. */
  hidden?: true;
}

export interface Account extends Pick<Envelope, "user" | "client" | "settled" | "previous"> {
  /** The highest sequence number in use. */
  last: number;
  /** Counts the restores of the server. A reply from before one is ignored. */
  generation: number;
  /** Up to this sequence number, a restore was meant to undo what the server lacks. */
  undone: number;
  /** The batches in the server's error queue. */
  failed: BatchRef[];
  /** How far `settled` was on each day, by the server's clock. It dates the history. */
  days: [at: number, settled: number][];
}

export interface State {
  /** Another one means that the browser has evicted the storage. */
  device: string;
  /** Counts the writes. It orders events on this device, where its clock cannot. */
  revision: number;
  /** Counts the changes to stored batches and problems, as opposed to new batches. */
  edits: number;
  /** The revision at which cached responses were last dropped. */
  wiped: number;
  /** The revision at which the user last changed. A tab may have missed a sign-out in between. */
  switched?: number;
  /** The last number given to a collection's page. */
  pages: number;
  /** The cached queries' share of the cache's bound. */
  weight: number;
  /** Each recent tab's last stored handover, so that a repeat is harmless. */
  tabs: [tab: string, handover: number][];
  lastContact?: number;
  account?: Account;
}

/** What is known of a cached response or collection, apart from its content. */
export interface Entry {
  key: string;
  cursor: string;
  timestamp: number;
  /** The last batch of this client that the content includes. */
  includes: number;
  /** The first settled batch that may affect the content, and is not included. */
  behind?: number;
  revision: number;
  asOf?: number;
  weight: number;
  error?: Refusal;
  pages?: { first: number; last: number; spare: number; remaining: number; complete: boolean };
}

export interface Page {
  number: number;
  includes: number;
  /** `WirePage.rows` as JSON. */
  rows: string;
}

export interface Streams {
  cursors: Record<string, string>;
  refused: Record<string, Refusal | undefined>;
  /** The last number given to an event. */
  count: number;
  /** For each `eventKey`, the last event that a listener got, and the last that fell out of the log. */
  delivered: Record<string, number>;
  dropped: Record<string, number>;
}

export interface StoredEvent {
  number: number;
  /** `eventKey` of its stream and name. A gap has no name, and no message. */
  key: string;
  message?: WireMessage;
}

export interface Parked {
  account: Account;
  batches: StoredBatch[];
  problems: Problem[];
}

/** All but `state` and `parked` belong to the user who is signed in. */
export interface Tables {
  /** One record, under 0. */
  state: State;
  /** The outbox past `settled`, and the history before it. Runs of batches, each under its last sequence number. */
  log: StoredBatch[];
  problem: Problem;
  entry: Entry;
  /** A query's response, as JSON. */
  data: string;
  [collection: `pages ${string}`]: Page;
  /** One record, under 0. */
  streams: Streams;
  event: StoredEvent;
  /** The unsent work of users who signed out. */
  parked: Parked;
}

export type Table = keyof Tables;

/** The tables with one record have it under 0. Numbered records are kept in order, and read by range. */
export type KeyOf<T extends Table> = T extends "state" | "streams"
  ? 0
  : T extends "log" | "event" | `pages ${string}`
    ? number
    : string;

export function isCollection({ key }: { key: string }): boolean {
  return !key.endsWith(")");
}

/** The client's and the user's streams count as one, since a listener takes both. */
export function eventKey(stream: string, name = ""): string {
  return `${name} ${stream === "client" ? "user" : stream}`;
}

/** Whether a waiting batch goes to the server without its commands. */
export function isWithdrawn(batch: StoredBatch, { undone }: Account): boolean {
  return !!batch.withdrawn || batch.outcome?.status === "rejected" || batch.sequence <= undone;
}
