// Version 1 of the wire format, as docs/protocol.md describes it. Fields may be added, never changed.
import type { NamedFile, WireFile } from "./files.ts";

export const BUS_PATH = "/bus/v1";

/** Why something was refused: a `code` for programs and a `reason` for people. */
export interface Refusal {
  code: string;
  reason: string;
}

/** What became of a batch. A failed one is held in the server's error queue. */
export type Outcome<Results = unknown[]> =
  | {
      status: "accepted";
      /** Where any of the commands declares a `result`: one for each, with `null` for those that do not. */
      results?: Results;
    }
  | (Refusal & {
      status: "rejected" | "failed";
      /** With the code `bus/dependency`: the id of the batch that this one builds on, which was not accepted. */
      cause?: string;
    });

/** An acceptance as it travels and is stored. */
export interface WireAcceptance {
  status: "accepted";
  results?: unknown[];
  /** The indexes of the results that their schema has transformed, as with a response's `parsed`. */
  parsed?: number[];
}

export interface WireMessage {
  name: string;
  version?: number;
  input?: unknown;
}

export interface WireCommand extends WireMessage {
  /** They are inside the command so that an engine of release 0.1.0 passes them on. */
  files?: NamedFile[];
}

export interface WireQuery extends WireMessage {
  key: string;
}

/** A query as a request carries it. */
export interface AskedQuery extends WireQuery {
  /** Of the response that the device holds. The server may then confirm that one, or send a patch against it. */
  hash?: string;
}

export interface BatchRef {
  id: string;
  sequence: number;
}

export interface WireBatch extends BatchRef {
  /** An empty list cancels the batch: unless it has already run, it never will. */
  commands: WireCommand[];
  sentAt: number;
  /** The server's time at the device's last contact before the batch was made. */
  notBefore?: number;
  meta?: Record<string, string>;
  /** The failed batch that this one tries again. Only one of the two takes effect. */
  replaces?: BatchRef;
  /** The client's earlier batches that create what this one needs. It runs only if they were all accepted. */
  after?: BatchRef[];
}

/**
 * What a client understands beyond release 0.1.0:
 * - `patches`: a response's `hash`, `same` and `patch`.
 * - `scopes`: a row's scope tags, and a page's `keep`. It also holds pages back until their change is whole.
 */
export type Feature = "patches" | "scopes";

/** What every request carries. */
export interface Envelope {
  /** Echoed in the reply, so that a cached answer or a captive portal's page is not taken for it. */
  nonce: string;
  client: string;
  /** The account that the client acts for. The server refuses it unless it is the one signed in. */
  user: string;
  /** The client has the outcome of each of its batches up to this sequence number. */
  settled: number;
  /** The last batch settled, and when by the server's clock. A server with no receipt for it was restored. */
  previous?: BatchRef & { at: number };
  accepts?: Feature[];
}

export interface SendRequest extends Envelope {
  /** The device's clock, by which the server corrects each `sentAt`. */
  now: number;
  batches: WireBatch[];
  queries: AskedQuery[];
}

/** A query or a collection on screen. Without `cursor`, it is answered at once. */
export interface Watched extends AskedQuery {
  cursor?: string;
}

export interface PollRequest extends Envelope {
  holdMs: number;
  /** Keyed `client`, `user` or `topic:<name>`. `null` starts a subscription. */
  cursors: Record<string, string | null>;
  watched: Watched[];
  /** Batches in the error queue, whose outcome an operator may still change. */
  failed: BatchRef[];
  /** Batches that an operator has retried or discarded, which a restore may take back. */
  resolved?: ResolvedBatch[];
  /** The last `access` that the device was told, or `FIRST_ACCESS`. */
  access?: string;
}

/** The version of a user's access until `accessChanged` is first called for them. */
export const FIRST_ACCESS = "0";

/** A batch that has left the error queue, with the status that its client was told. */
export interface ResolvedBatch extends BatchRef {
  status: Outcome["status"];
}

/**
 * A `null` row deletes its key. `parsed` is as in a response. A row of a scoped collection has a tag for each of
 * the user's scopes that it is in.
 */
export type WireRow = [key: string, row: unknown, parsed?: true | null, scopeTags?: string[]];

export interface WirePage {
  rows: WireRow[];
  /** This page starts the collection anew. */
  first: boolean;
  /** How many rows are still to come. */
  remaining: number;
  /** The tags of all the user's scopes, where they may have lost one. A stored row with none of these goes at once. */
  keep?: string[];
}

/** Makes one response's text from another's. See patch.ts. */
export interface WirePatch {
  /** The hash of the response that it applies to. */
  base: string;
  /** Each is new text, or a stretch of the base. */
  parts: (string | [start: number, length: number])[];
  /** Of the result. */
  checksum: number;
}

export interface WireResponse {
  key: string;
  /** The positions of the streams that the response depends on. Opaque. */
  cursor: string;
  data?: unknown;
  /** The schema has transformed `data`, and must not be applied to it again. */
  parsed?: true;
  /** Names the content, whether that comes as `data`, `same` or `patch`. */
  hash?: string;
  /** In place of `data`: the device holds this content, or is getting it in another reply. */
  same?: true;
  /** In place of `data`. */
  patch?: WirePatch;
  page?: WirePage;
  error?: Refusal;
}

/** Responses read from one state of the database. */
export interface Snapshot {
  /** A logical time, from the database: a later state has a higher one. */
  timestamp: number;
  /** The client's last batches after `settled` that the state includes, newest first. */
  recent: BatchRef[];
  responses: WireResponse[];
}

export interface StreamUpdate {
  stream: string;
  cursor: string;
  events: WireMessage[];
  /** The client's cursor was from before a restore or past retention: events were missed. */
  reset?: true;
  error?: Refusal;
}

export interface Reply {
  nonce: string;
  now: number;
  /** The server lacks `previous`, and ran nothing. The client resends or withdraws its history. */
  restored?: "resend" | "undo";
  /**
   * For a send, the outcomes of its first batches; the rest are to be sent again. For a poll, those of
   * `failed` and `resolved` that have changed.
   */
  outcomes?: (BatchRef & {
    outcome: Outcome;
    /** In a send's reply: the batch failed, and an operator resolved it before its client had heard. */
    byOperator?: true;
  })[];
  snapshot?: Snapshot;
  streams?: StreamUpdate[];
  /** What the user may read has changed since the poll's `access`. The device asks for all that it has cached again. */
  access?: string;
  /** In a poll's reply, where the server's limit on a file is not the default. */
  maxFileBytes?: number;
  files?: WireFile[];
  /** A download's. */
  bytes?: Uint8Array;
}

/** The body of every 4xx and 5xx answer. */
export interface ErrorReply {
  error: Refusal;
  /** With a 401: the app has had this client's cache wiped, at this time by the server's clock. It is obeyed once. */
  wipe?: number;
}

/** The codes that a client acts on. */
export const CODES = {
  /** The batch was cancelled before it ran. */
  withdrawn: "withdrawn",
  /**
   * A failed batch that the user has sent again. The client hides these, so the prefix keeps apps' codes
   * apart.
   */
  replaced: "bus/replaced",
  /** The batch builds on one that was not accepted, and did not run. */
  dependency: "bus/dependency",
  /** The batch was accepted, but the device can no longer send a file that it names. */
  fileLost: "bus/file-lost",
  /** An answer threw. The cached response stays, and the query is asked again later. */
  unanswered: "unanswered",
} as const;
