import type { Kysely } from "kysely";
import type { Dialect } from "../storage/dialect.ts";
import { isPostgres, postgres } from "../storage/postgres.ts";
import { sqlite } from "../storage/sqlite.ts";
import type { BusDb } from "../storage/tables.ts";
import { asBusDb } from "./open-transaction.ts";
import { guardOuterDatabase, type RunHandler } from "./outer-database.ts";
import { createRead, type Read } from "./read.ts";
import { createWrite, type Write, type WriteSetup } from "./write.ts";

/** The bus's access to the app's database. */
export interface Transactions {
  /** For a statement that needs no transaction. */
  readonly db: BusDb;
  readonly dialect: Dialect;
  readonly write: Write;
  readonly read: Read;
  readonly runHandler: RunHandler;
}

export function createTransactions(app: Kysely<unknown>, setup: WriteSetup): Transactions {
  const dialect = isPostgres(app) ? postgres : sqlite;
  return {
    db: asBusDb(app),
    dialect,
    write: createWrite(app, dialect, setup),
    read: createRead(app, dialect, setup.clock, setup.timeouts.statementMs),
    runHandler: dialect.singleWriter ? guardOuterDatabase(app, setup.clock) : (handler) => handler(),
  };
}
