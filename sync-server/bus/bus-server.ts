import type { Hono } from "hono";
import type { ErrorQueue } from "./admin/error-queue.ts";
import type { ClientInfo } from "./admin/list-clients.ts";
import type { ServerStats } from "./admin/stats.ts";
import type { AppTypes, WorkContext } from "./runtime/context.ts";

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
