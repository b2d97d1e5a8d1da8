import type { Kysely } from "kysely";
import type { Clock } from "../../../shared/bus/clock.ts";
import { type Dialect, isOutage } from "../storage/dialect.ts";
import { groupCalls } from "../storage/group-calls.ts";
import type { BusDb } from "../storage/tables.ts";
import { asBusDb, type OpenTransaction } from "./open-transaction.ts";
import { SAVEPOINT } from "./savepoint.ts";
import { type SharedCall, type SharedConnection, shareWhenBusy } from "./share-when-busy.ts";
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
    use: (run: (reading: Reading) => Promise<unknown>) => Promise<T>,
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
      return await use((reading) => reading.work(transaction, preloaded.get(reading)));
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
    { app: connection, watch }: SharedConnection,
  ): Promise<void> {
    const waiting = [...calls];
    const cancelTimer = clock.after(TURN_MS, () => {
      for (const call of waiting.splice(0)) call.runAlone();
    });
    const readings = calls.map(({ item }) => item);
    await inTransaction(connection, readings, async (run) => {
      watch.reset();
      while (watch.wereAllPlain()) {
        const call = waiting.shift();
        if (!call) return;
        call.resolve(await run(call.item));
      }
    }).finally(cancelTimer);
  }

  // SQLite has one connection, so its readers would queue anyway, and may as well share a transaction.
  const read = dialect.singleWriter
    ? groupCalls(clock, readInTurn, { retryAloneIf: (error) => !isOutage(dialect.faultOf(error)) })
    : shareWhenBusy(app, clock, {
        alone: async (reading: Reading) => (await readInTurn([reading]))[0],
        together: readShared,
      });
  return ((work: Reading["work"], preload?: Reading["preload"]) => read({ work, preload })) as Read;
}
