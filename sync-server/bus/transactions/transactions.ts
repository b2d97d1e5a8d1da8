import { CompiledQuery, type Kysely, type Transaction } from "kysely";
import { backoff, type Clock } from "../../../shared/bus/clock.ts";
import type { Random } from "../../../shared/bus/random.ts";
import type { Dialect } from "../storage/dialect.ts";
import { grouped } from "../storage/group-calls.ts";
import { isPostgres, postgres } from "../storage/postgres.ts";
import { sqlite } from "../storage/sqlite.ts";
import type { BusDb } from "../storage/tables.ts";
import { appendEffects, DEFERRED, type Effect, lockStreams } from "../streams/append.ts";
import { createTurns } from "./keyed-lock.ts";

interface Open {
  /** For the bus's own tables, without the app's plugins. */
  readonly db: BusDb;
  readonly appDb: Transaction<unknown>;
  readonly now: number;
}

export interface Writing extends Open {
  /** Appended to the streams just before the commit. */
  readonly effects: Effect[];
}

export interface Reading extends Open {
  readonly timestamp: number;
}

export interface Transactions {
  readonly db: BusDb;
  readonly dialect: Dialect;
  /**
   * Runs `work` serializably, again after a conflict. `lookUp` runs before each try. On PostgreSQL
   * it stays outside the transaction, where its reads would make unrelated users conflict.
   */
  write<T, Found = undefined>(
    work: (writing: Writing, found: Found) => Promise<T>,
    lookUp?: (db: BusDb) => Promise<Found>,
    lockWaitMs?: number,
  ): Promise<T>;
  /** Runs `work` on one state of the database, and keeps nothing that it writes. */
  read<T>(work: (reading: Reading) => Promise<T>): Promise<T>;
}

export const SAVEPOINT = CompiledQuery.raw("savepoint bus_unit");
export const RELEASE = CompiledQuery.raw("release savepoint bus_unit");
export const ROLL_BACK = CompiledQuery.raw("rollback to savepoint bus_unit");

interface Try {
  effects: Effect[];
  /** The streams that an earlier try wanted. */
  contested: string[];
  lockWaitMs: number;
}

type Read = (reading: Reading) => Promise<unknown>;

export function createTransactions(
  app: Kysely<unknown>,
  { clock, random, lockTimeoutMs }: { clock: Clock; random: Random; lockTimeoutMs: number },
  committed: (effects: readonly Effect[]) => void,
): Transactions {
  const dialect = isPostgres(app) ? postgres : sqlite;
  const own = (db: Kysely<unknown>): BusDb => db.withoutPlugins() as unknown as BusDb;
  const db = own(app);

  const takeTurn = createTurns();

  async function writeOnce<T, Found>(
    work: (writing: Writing, found: Found) => Promise<T>,
    lookUp: ((db: BusDb) => Promise<Found>) | undefined,
    { effects, contested, lockWaitMs }: Try,
  ): Promise<T> {
    const early = dialect.singleWriter ? undefined : await lookUp?.(db);
    const builder = dialect.singleWriter
      ? app.transaction()
      : app.transaction().setIsolationLevel("serializable");
    const result = await builder.execute(async (appDb) => {
      const writing = { db: own(appDb), appDb, now: Math.floor(clock.now()), effects };
      await dialect.beginWrite(writing.db, lockWaitMs);
      if (contested.length) await lockStreams(writing.db, contested);
      const value = await work(writing, (early ?? (await lookUp?.(writing.db))) as Found);
      await appendEffects(writing.db, effects, writing.now, random);
      return value;
    });
    committed(effects);
    return result;
  }

  async function readAll(reads: Read[]): Promise<unknown[]> {
    const builder = app.startTransaction();
    const appDb = await (dialect.singleWriter
      ? builder
      : builder.setIsolationLevel("repeatable read").setAccessMode("read only")
    ).execute();
    try {
      const bus = own(appDb);
      const reading = {
        db: bus,
        appDb,
        now: Math.floor(clock.now()),
        timestamp: await dialect.timestamp(bus),
      };
      // A failed statement aborts a PostgreSQL transaction. From here, the other answers can go on.
      await bus.executeQuery(SAVEPOINT);
      const results: unknown[] = [];
      for (const read of reads) results.push(await read(reading));
      return results;
    } finally {
      await appDb.rollback().execute();
    }
  }

  const read = dialect.singleWriter
    ? grouped(clock, readAll, (error) => !dialect.faultOf(error))
    : async (one: Read): Promise<unknown> => (await readAll([one]))[0];

  return {
    db,
    dialect,
    read: read as Transactions["read"],
    async write(work, lookUp, lockWaitMs = lockTimeoutMs) {
      let contested: string[] = [];
      let endTurn: (() => void) | undefined;
      try {
        for (let tries = 1; ; tries++) {
          const effects: Effect[] = [];
          try {
            return await writeOnce(work, lookUp, { effects, contested, lockWaitMs });
          } catch (error) {
            if (dialect.faultOf(error) !== "conflict" || tries >= dialect.conflictTries) throw error;
          }
          // Of all who write one stream at once, only one can commit. So the losers line up on this
          // node, and lock their streams before they work, where losing to another node costs little.
          if (!endTurn && !dialect.singleWriter && effects.length) {
            contested = [...new Set(effects.map(({ to }) => to))].filter((to) => to !== DEFERRED);
            endTurn = await takeTurn(contested);
          } else {
            const ms = backoff(tries, 4, contested.length ? 16 : 250, random());
            await new Promise<void>((resume) => clock.after(ms, resume));
          }
        }
      } finally {
        endTurn?.();
      }
    },
  };
}
