import type { Kysely, Transaction } from "kysely";
import type { BusDb } from "../storage/tables.ts";

export interface OpenTransaction {
  /** For the bus's own tables. */
  readonly db: BusDb;
  /** The same transaction with the app's plugins, for handlers. */
  readonly appDb: Transaction<unknown>;
  /** When the transaction began, in whole milliseconds. */
  readonly now: number;
}

/** Leaves out the app's plugins, since one such as `CamelCasePlugin` would rename the bus's columns. */
export function asBusDb(appDb: Kysely<unknown>): BusDb {
  return appDb.withoutPlugins() as unknown as BusDb;
}
