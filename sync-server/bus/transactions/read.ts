import type { Kysely } from "kysely";
import type { Clock } from "../../../shared/bus/clock.ts";
import { type Dialect, isOutage } from "../storage/dialect.ts";
import { groupCalls } from "../storage/group-calls.ts";
import { asBusDb, type OpenTransaction } from "./open-transaction.ts";
import { SAVEPOINT } from "./savepoint.ts";
import { beginTurn } from "./turns.ts";

export interface ReadTransaction extends OpenTransaction {
  /** Names the state that is read. A later state has a higher number. */
  readonly timestamp: number;
}

/** Runs `work` on one state of the database, and keeps nothing that it writes. */
export type Read = <T>(work: (transaction: ReadTransaction) => Promise<T>) => Promise<T>;

type ReadWork = (transaction: ReadTransaction) => Promise<unknown>;

export function createRead(app: Kysely<unknown>, dialect: Dialect, clock: Clock, statementMs: number): Read {
  async function readTogether(works: ReadWork[]): Promise<unknown[]> {
    const builder = dialect.singleWriter
      ? app.startTransaction()
      : app.startTransaction().setIsolationLevel("repeatable read").setAccessMode("read only");
    const appDb = await builder.execute();
    try {
      const db = asBusDb(appDb);
      const transaction = {
        db,
        appDb,
        now: Math.floor(clock.now()),
        timestamp: await dialect.beginRead(db, statementMs),
      };
      // A failed statement aborts a PostgreSQL transaction. Other answers go on from this savepoint.
      await db.executeQuery(SAVEPOINT);
      const results: unknown[] = [];
      const isTurnOver = beginTurn(clock);
      for (const work of works) {
        results.push(await work(transaction));
        if (isTurnOver()) break;
      }
      return results;
    } finally {
      await appDb.rollback().execute();
    }
  }

  // SQLite has one connection, so its readers would queue anyway, and may as well share a transaction.
  const read = dialect.singleWriter
    ? groupCalls(clock, readTogether, { retryAloneIf: (error) => !isOutage(dialect.faultOf(error)) })
    : async (work: ReadWork): Promise<unknown> => (await readTogether([work]))[0];
  return read as Read;
}
