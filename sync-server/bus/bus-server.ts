import type { Hono } from "hono";
import type { EraseOptions } from "./admin/erase-user.ts";
import type { ErrorQueue } from "./admin/error-queue.ts";
import type { ClientInfo } from "./admin/list-clients.ts";
import type { ServerStats } from "./admin/stats.ts";
import type { StoredFile } from "./files/read-file.ts";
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
  /**
   * Gives a file that has arrived whole, and otherwise `undefined`. It asks no `mayRead`. Call it outside a
   * transaction, as from a `perform` handler.
   *
   * @example
   * const file = await server.readFile(photo);
   * if (file) await pipeline(file.body, createWriteStream(join(archive, file.id)));
   */
  readFile(id: string): Promise<StoredFile | undefined>;
  stats(): Promise<ServerStats>;
  /** Deletes all that the bus holds for a user. Call it once they can no longer sign in. */
  eraseUser(id: string, options?: EraseOptions): Promise<void>;
  /** Call it after a restore that is meant to undo, so that clients do not resend their history. */
  undoHistory(): Promise<void>;
}
