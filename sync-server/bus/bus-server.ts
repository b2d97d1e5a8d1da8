import type { Hono } from "hono";
import type { Outcome, WireMessage } from "../../shared/bus/protocol/wire.ts";
import type { AppTypes, WorkContext } from "./runtime/context.ts";

/** A batch or a deferred message that ran out of tries. */
export interface ErrorEntry {
  id: string;
  kind: "batch" | "deferred";
  /** The sender of a batch. */
  user: string | null;
  messages: WireMessage[];
  error: string;
  tries: number;
  failedAt: number;
}

export interface ErrorQueue {
  /** Oldest first. */
  list(options?: { limit?: number }): Promise<ErrorEntry[]>;
  get(id: string): Promise<ErrorEntry | undefined>;
  /** Runs it once more, and tells its sender. Gives `undefined` for an unknown id. */
  retry(id: string): Promise<Outcome | undefined>;
  /** Rejects it for good, and tells its sender. Gives `false` for an unknown id. */
  discard(id: string): Promise<boolean>;
}

export interface ClientInfo {
  id: string;
  user: string;
  userAgent: string;
  /** Exact to a minute. */
  lastSeenAt: number;
}

export interface ServerStats {
  /** On this node. */
  heldPolls: number;
  errorQueue: number;
  deferred: number;
  /** How long the most overdue deferred message has been due. */
  overdueMs: number;
}

export interface BusServer<App extends AppTypes = AppTypes> {
  /** Everything under `/bus/v1/`. Mount it with `app.route("/", server.routes)`. */
  readonly routes: Hono;
  readonly errors: ErrorQueue;
  /** Starts the background work: deferred messages, wake-ups and retention. */
  start(): void;
  /** Answers the held polls, and waits for running work. It leaves the database open. */
  stop(): Promise<void>;
  /** Runs work of your own as one unit, with all that it sends. On a conflict it runs again. */
  transact<T>(work: (context: WorkContext<App>) => T | Promise<T>): Promise<T>;
  /** The most recently seen first. */
  clients(options?: { limit?: number }): Promise<ClientInfo[]>;
  stats(): Promise<ServerStats>;
  /** Deletes all that the bus holds for a user. Call it once they can no longer sign in. */
  eraseUser(id: string): Promise<void>;
  /** Call it after a restore that is meant to undo, so that clients do not resend their history. */
  undoHistory(): Promise<void>;
}
