import type { Kysely } from "kysely";
import type { Clock } from "../../../shared/bus/clock.ts";
import { type Dialect, isOutage } from "../storage/dialect.ts";
import { groupCalls } from "../storage/group-calls.ts";
import { hasBusPool } from "../storage/postgres.ts";
import type { BusDb } from "../storage/tables.ts";
import { asBusDb, type OpenTransaction } from "./open-transaction.ts";
import { ROLL_BACK, SAVEPOINT } from "./savepoint.ts";
import { type SharedCall, shareWhenBusy } from "./share-when-busy.ts";
import { beginTurn, TURN_MS } from "./turns.ts";

export interface ReadTransaction extends OpenTransaction {
  /** Names the state that is read. A later state has a higher number. */
  readonly timestamp: number;
}

/** A lookup that comes before the work. The reads that share a transaction call each `load` once, with all their keys. */
interface Preload<Key, Preloaded> {
  load(db: BusDb, keys: Key[]): Promise<Preloaded[]>;
  key: Key;
}

/** Runs `work` on one state of the database, and keeps nothing that it writes. */
export type Read = <T, Key = never, Preloaded = undefined>(
  work: (transaction: ReadTransaction, preloaded: Preloaded) => Promise<T>,
  preload?: Preload<Key, Preloaded>,
) => Promise<T>;

interface Reading {
  work(transaction: ReadTransaction, preloaded: unknown): Promise<unknown>;
  preload: Preload<unknown, unknown> | undefined;
}

async function preloadAll(db: BusDb, readings: Reading[]): Promise<Map<Reading, unknown>> {
  const preloaded = new Map<Reading, unknown>();
  for (const load of new Set(readings.flatMap(({ preload }) => preload?.load ?? []))) {
    const wanting = readings.filter(({ preload }) => preload?.load === load);
    const keys = wanting.map(({ preload }) => preload?.key);
    const values = await load(db, keys);
    for (const [index, reading] of wanting.entries()) preloaded.set(reading, values[index]);
  }
  return preloaded;
}

export function createRead(app: Kysely<unknown>, dialect: Dialect, clock: Clock, statementMs: number): Read {
  /** Hands `use` the function that runs one of the readings. */
  async function inTransaction<T>(
    source: Kysely<unknown>,
    readings: Reading[],
    use: (run: (reading: Reading) => Promise<unknown>, db: BusDb) => Promise<T>,
  ): Promise<T> {
    const builder = dialect.singleWriter
      ? source.startTransaction()
      : source.startTransaction().setIsolationLevel("repeatable read").setAccessMode("read only");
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
      const preloaded = await preloadAll(db, readings);
      return await use((reading) => reading.work(transaction, preloaded.get(reading)), db);
    } finally {
      await appDb.rollback().execute();
    }
  }

  const readInTurn = (readings: Reading[]): Promise<unknown[]> =>
    inTransaction(app, readings, async (run) => {
      const results: unknown[] = [];
      const isTurnOver = beginTurn(clock);
      for (const reading of readings) {
        results.push(await run(reading));
        if (isTurnOver()) break;
      }
      return results;
    });

  /** Nobody waits long for another's answer: each result is given at once, and those not begun in time go alone. */
  async function readShared(
    calls: SharedCall<Reading, unknown>[],
    connection: Kysely<unknown>,
  ): Promise<void> {
    const waiting = [...calls];
    const cancelTimer = clock.after(TURN_MS, () => {
      for (const call of waiting.splice(0)) call.runAlone();
    });
    const readings = calls.map(({ item }) => item);
    await inTransaction(connection, readings, async (run, db) => {
      for (;;) {
        const call = waiting.shift();
        await call?.settleWith(() => run(call.item));
        if (waiting.length === 0) return;
        // Undoes all that this user's handlers did, however they did it: settings, a role, locks, a failed statement.
        // It waits for any statement that they left running, so the next call stays in the queue until it is done.
        await db.executeQuery(ROLL_BACK);
      }
    }).finally(cancelTimer);
  }

  const alone = async (reading: Reading): Promise<unknown> => (await readInTurn([reading]))[0];

  function chooseWayToRead(): (reading: Reading) => Promise<unknown> {
    // SQLite has one connection, so its readers would queue anyway, and may as well share a transaction.
    if (dialect.singleWriter)
      return groupCalls(clock, readInTurn, { retryAloneIf: (error) => !isOutage(dialect.faultOf(error)) });
    // An app's pool may set a connection up for the request that takes it, which no rollback undoes.
    return hasBusPool(app) ? shareWhenBusy(app, clock, { alone, together: readShared }) : alone;
  }

  const read = chooseWayToRead();
  return ((work: Reading["work"], preload?: Reading["preload"]) => read({ work, preload })) as Read;
}
