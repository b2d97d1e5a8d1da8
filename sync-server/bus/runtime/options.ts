import type { Kysely } from "kysely";
import type { Clock } from "../../../shared/bus/clock.ts";
import type { Messages } from "../../../shared/bus/messages/registry.ts";
import { DEFAULT_MAX_FILE_BYTES } from "../../../shared/bus/protocol/limits.ts";
import type { Outcome } from "../../../shared/bus/protocol/wire.ts";
import type { Random } from "../../../shared/bus/random.ts";
import type { Wakeups } from "../streams/wakeups.ts";
import type { AppTypes, SessionContext } from "./context.ts";
import type { Handler } from "./handlers.ts";

/** Something that a user asks to do or to read. */
export interface Access {
  kind: "command" | "query" | "collection" | "topic";
  name: string;
  /** A command's or a query's validated input. */
  input?: unknown;
}

/** Names a batch for logs and metrics. It holds no input. */
export interface BatchInfo {
  id: string;
  client: string;
  user: string;
  commands: string[];
}

/** Observers. One that throws is reported to `onError`, and changes no outcome. */
export interface Hooks {
  /** A batch arrived. A resent one arrives again. */
  onArrival?(batch: BatchInfo): void;
  /** An event or a deferred message was committed. `to` is its stream, or `deferred`. */
  onSend?(message: { name: string; to: string }): void;
  /** A batch's outcome was committed. */
  onCompletion?(batch: BatchInfo, outcome: Outcome): void;
  /** A handler threw, or the database failed. The default prints to the console. */
  onError?(error: unknown, where: { during: string; id?: string }): void;
}

export interface Settings {
  /** How often a batch or a deferred message is tried before the error queue takes it. */
  tries: number;
  /** How long a batch's consumers, one answer, `authenticate` or `authorize` may take. */
  handlerTimeoutMs: number;
  /** How long one try of a `perform` handler may take. */
  performTimeoutMs: number;
  /** How many polls a user may hold at once, on each node. */
  pollsPerUser: number;
  /** The rate that a user may keep up, on each node. Ten seconds' worth may come at once. */
  requestsPerSecond: number;
  streamRetentionMs: number;
  /** Applies to receipts whose outcome the client has confirmed. The others stay. */
  receiptRetentionMs: number;
  /** How often a node looks for other processes' writes, and for due deferred messages. */
  checkIntervalMs: number;
}

const DAY = 86_400_000;

export const DEFAULT_SETTINGS: Settings = {
  tries: 5,
  handlerTimeoutMs: 10_000,
  performTimeoutMs: 60_000,
  pollsPerUser: 50,
  requestsPerSecond: 100,
  streamRetentionMs: 30 * DAY,
  receiptRetentionMs: 90 * DAY,
  checkIntervalMs: 1000,
};

export interface FileOptions<App extends AppTypes> {
  /** Runs outside any transaction, for each file that a device asks about and each chunk. Without it, nobody may. */
  mayRead?(user: App["user"], id: string, context: { db: Kysely<App["tables"]> }): boolean | Promise<boolean>;
  /** The largest file. The default is 25 MB. */
  maxBytes?: number;
  /** What one user's files may take together. The default is 1 GB. */
  quotaBytes?: number;
  /** A file is shown as missing once none of it has come for this long. It may still arrive. The default is 7 days. */
  missingAfterMs?: number;
}

export const DEFAULT_FILE_LIMITS = {
  maxBytes: DEFAULT_MAX_FILE_BYTES,
  quotaBytes: 1_000_000_000,
  missingAfterMs: 7 * DAY,
};

export interface ServerOptions<App extends AppTypes> {
  /** On SQLite or PostgreSQL. The bus adds its own tables, all named `bus_*`. */
  db: Kysely<App["tables"]>;
  /** Start-up fails if one of these lacks a handler. */
  messages: Messages;
  handlers: readonly (Handler<App> | readonly Handler<App>[])[];
  /** Runs on every request, and again before a held poll is answered. Keep it fast. */
  authenticate(request: Request): App["user"] | null | undefined | Promise<App["user"] | null | undefined>;
  /**
   * Without it, any user may use any command, any query and their own rows of a collection with `scopes`, but no
   * topic and no other collection. Read from the `db` that it is given: for a command, that is the batch's
   * transaction. The bus always gives one `context`, and a wrapper should pass it on. It is typed as a list so
   * that an app's own call may leave it out.
   */
  authorize?(
    user: App["user"],
    access: Access,
    ...context: { db: Kysely<App["tables"]> }[]
  ): boolean | Promise<boolean>;
  /** Loads the sender afresh when an operator retries a batch. Without it, the stored sender is used. */
  loadUser?(id: string): Promise<App["user"] | null | undefined>;
  /**
   * The app's own state for a unit of work. One is opened for each batch, and one for the queries answered
   * together.
   */
  session?: {
    open(context: SessionContext<App>): App["session"];
    /** Runs after the consumers, in their transaction. It runs again if it triggers a saga. */
    save?(session: App["session"]): unknown;
  };
  files?: FileOptions<App>;
  hooks?: Hooks;
  /** Origins whose pages may call the bus, besides the one that the request's `Host` names. */
  origins?: readonly string[];
  settings?: Partial<Settings>;
  wakeups?: Wakeups;
  /** For tests. */
  clock?: Clock;
  /** For tests. */
  random?: Random;
}
