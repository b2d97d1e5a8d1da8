import type { Kysely } from "kysely";
import { backoff } from "../../../shared/bus/backoff.ts";
import type { Clock } from "../../../shared/bus/clock.ts";
import type { Random } from "../../../shared/bus/random.ts";
import type { Dialect, Timeouts } from "../storage/dialect.ts";
import type { BusDb } from "../storage/tables.ts";
import { appendEffects, lockStreams } from "../streams/append.ts";
import { type Effect, streamsMovedBy } from "../streams/effects.ts";
import { asBusDb, type OpenTransaction } from "./open-transaction.ts";
import { createRightOfWay } from "./right-of-way.ts";
import { createStreamQueue } from "./stream-queue.ts";

/** Only PostgreSQL gets this far, since SQLite has fewer tries. */
const RIGHT_OF_WAY_AT_TRY = 4;

export interface WriteTransaction extends OpenTransaction {
  /** Appended to the streams just before the commit. */
  readonly effects: Effect[];
}

interface TransactionOptions<Preloaded> {
  /**
   * Runs before each try, and its result is handed to the work. On PostgreSQL it runs outside the
   * transaction, where its reads cannot make unrelated users conflict.
   */
  preload?(db: BusDb): Promise<Preloaded>;
  timeouts?: Timeouts;
  /** Names one whose transactions tend to write the same streams, such as a client. */
  writer?: string;
}

type WriteWork<T, Preloaded> = (transaction: WriteTransaction, preloaded: Preloaded) => Promise<T>;

/** Runs `work` in a serializable transaction, and again after a conflict. */
export type Write = <T, Preloaded = undefined>(
  work: WriteWork<T, Preloaded>,
  options?: TransactionOptions<Preloaded>,
) => Promise<T>;

/** Is called as a transaction begins, and gives the step that completes its effects once its work is done. */
export type FollowWrites = (transaction: WriteTransaction) => Promise<() => Promise<void>> | undefined;

export interface WriteSetup {
  clock: Clock;
  random: Random;
  /** For a transaction that names none. */
  timeouts: Timeouts & { statementMs: number };
  followWrites: FollowWrites;
  onCommit(effects: readonly Effect[]): void;
}

interface WriteTry {
  effects: Effect[];
  /** The streams that an earlier try wrote to when it met a conflict. */
  contestedStreams: string[];
}

export function createWrite(
  app: Kysely<unknown>,
  dialect: Dialect,
  { clock, random, timeouts: usualTimeouts, followWrites, onCommit }: WriteSetup,
): Write {
  const outsideTransaction = asBusDb(app);
  const streamQueue = createStreamQueue(clock);
  const rightOfWay = createRightOfWay(clock);

  async function writeOnce<T, Preloaded>(
    work: WriteWork<T, Preloaded>,
    { preload, timeouts = usualTimeouts }: TransactionOptions<Preloaded>,
    { effects, contestedStreams }: WriteTry,
  ): Promise<T> {
    const loadedOutside = dialect.singleWriter ? undefined : await preload?.(outsideTransaction);
    const builder = dialect.singleWriter
      ? app.transaction()
      : app.transaction().setIsolationLevel("serializable");
    const result = await builder.execute(async (appDb) => {
      const db = asBusDb(appDb);
      const now = Math.floor(clock.now());
      await dialect.beginWrite(db, timeouts);
      if (contestedStreams.length) await lockStreams(db, contestedStreams);
      const preloaded = (loadedOutside ?? (await preload?.(db))) as Preloaded;
      const transaction = { db, appDb, now, effects };
      const completeEffects = await followWrites(transaction);
      const value = await work(transaction, preloaded);
      await completeEffects?.();
      await appendEffects(db, effects, now, random);
      return value;
    });
    onCommit(effects);
    return result;
  }

  return async (work, options = {}) => {
    const { writer } = options;
    let contestedStreams: string[] = [];
    let leaveQueue: (() => void) | undefined;
    let giveUpRightOfWay: (() => void) | undefined;
    await rightOfWay.wait();
    const leaveGuessedPlace = writer ? await streamQueue.joinOnGuess(writer) : undefined;
    try {
      for (let tries = 1; ; tries++) {
        if (tries === RIGHT_OF_WAY_AT_TRY) giveUpRightOfWay = rightOfWay.take();
        const effects: Effect[] = [];
        try {
          const run = () => writeOnce(work, options, { effects, contestedStreams });
          const result = await (giveUpRightOfWay ? rightOfWay.inTurn(run) : run());
          if (writer && (leaveQueue || leaveGuessedPlace))
            streamQueue.expect(writer, [...streamsMovedBy(effects)]);
          return result;
        } catch (error) {
          // Conflicts are routine under serializable isolation. Only one that outlasts every try is thrown.
          if (dialect.faultOf(error) !== "conflict" || tries >= dialect.conflictTries) throw error;
        }
        leaveGuessedPlace?.();
        // A loser queues on this node, and locks its streams first: a conflict with another node then wastes no work.
        if (!leaveQueue && !dialect.singleWriter && effects.length) {
          contestedStreams = [...streamsMovedBy(effects)];
          leaveQueue = await streamQueue.join(contestedStreams);
        } else {
          const ms = backoff(tries, 4, contestedStreams.length ? 16 : 250, random());
          await new Promise<void>((resume) => clock.after(ms, resume));
        }
      }
    } finally {
      leaveGuessedPlace?.();
      leaveQueue?.();
      giveUpRightOfWay?.();
    }
  };
}
