import { type Selectable, sql } from "kysely";
import { backoff } from "../../../shared/bus/clock.ts";
import type { WireMessage } from "../../../shared/bus/protocol/wire.ts";
import { describeError, type Payload } from "../commands/count-failure.ts";
import type { Thrown } from "../commands/run-batch.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { BusTables } from "../storage/tables.ts";
import type { WriteTransaction } from "../transactions/write.ts";
import { consumeDeferred, isFinal, isPerformed, performDeferred } from "./run-deferred.ts";

type Row = Selectable<BusTables["bus_deferred"]>;

const PER_ROUND = 100;
const PERFORMED_AT_ONCE = 20;
const LEASE_MARGIN_MS = 10_000;

export interface DeferredRunner {
  /** Runs some messages that are due. Resolves with whether there may be more. */
  runDue(): Promise<boolean>;
  /** Resolves when the `perform` handlers under way have ended. */
  idle(): Promise<unknown>;
}

/** `onRoom` is called when a `perform` handler ends that others may have been waiting for. */
export function createDeferredRunner(runtime: Runtime, onRoom: () => void): DeferredRunner {
  const { clock, settings, hooks, random } = runtime;
  const { db, dialect, write } = runtime.transactions;
  const performing = new Set<Promise<void>>();
  const isFull = (): boolean => performing.size >= PERFORMED_AT_ONCE;
  // A stored message starts with its name.
  const notPerformed = [...runtime.messageRoutes]
    .filter(([, { handler }]) => handler?.role === "perform")
    .map(([name]) => `{"name":"${name}"`)
    .map((start) => sql<boolean>`substr(message, 1, ${sql.lit(start.length)}) <> ${start}`);

  /** Deleting the row at the try count that was read makes one node, and one only, its owner. */
  async function take({ db }: WriteTransaction, { id, tries }: Row): Promise<boolean> {
    const taken = await db
      .deleteFrom("bus_deferred")
      .where("id", "=", id)
      .where("tries", "=", tries)
      .executeTakeFirst();
    return taken.numDeletedRows > 0;
  }

  async function putBack({ db, now }: WriteTransaction, row: Row, error: unknown): Promise<void> {
    const { id, tries } = row;
    if (tries < settings.tries) {
      // Each wait is four times the last, from two seconds up to an hour.
      const due_at = now + Math.ceil(backoff(2 * tries - 1, 2000, 3_600_000, random()));
      await db
        .insertInto("bus_deferred")
        .values({ ...row, due_at })
        .execute();
      return;
    }
    const payload = JSON.stringify({ deferred: JSON.parse(row.message) } satisfies Payload);
    await db
      .insertInto("bus_errors")
      .values({ id, payload, error: describeError(error), tries, failed_at: now })
      .execute();
  }

  async function consume(row: Row, message: WireMessage, refused?: Thrown): Promise<void> {
    try {
      const thrown = await write(async (transaction) => {
        if (!(await take(transaction, row))) return undefined;
        const result = refused ?? (await consumeDeferred(runtime, transaction, message));
        if (!isFinal(result)) await putBack(transaction, { ...row, tries: row.tries + 1 }, result?.error);
        return result;
      });
      if (thrown) hooks.onError(thrown.error, { during: "deferred", id: row.id });
    } catch (error) {
      if (refused || dialect.faultOf(error) !== "data") throw error;
      await consume(row, message, { error });
    }
  }

  // The try is counted before it runs, under a lease, so that a crash neither loses nor forgets it.
  function lease(row: Row): Promise<Row | undefined> {
    return write(async (transaction) => {
      if (!(await take(transaction, row))) return undefined;
      if (row.tries >= settings.tries) {
        await putBack(transaction, row, "The server stopped during the last try.");
        return undefined;
      }
      const due_at = transaction.now + settings.performTimeoutMs + LEASE_MARGIN_MS;
      const leased = { ...row, tries: row.tries + 1, due_at };
      await transaction.db.insertInto("bus_deferred").values(leased).execute();
      return leased;
    });
  }

  async function perform(leased: Row, message: WireMessage): Promise<void> {
    const thrown = await performDeferred(runtime, leased.id, message);
    if (thrown) hooks.onError(thrown.error, { during: "deferred", id: leased.id });
    await write(async (transaction) => {
      if ((await take(transaction, leased)) && !isFinal(thrown))
        await putBack(transaction, leased, thrown?.error);
    }).catch((error: unknown) => hooks.onError(error, { during: "deferred", id: leased.id }));
  }

  return {
    idle: () => Promise.all(performing),
    async runDue() {
      const due = await db
        .selectFrom("bus_deferred")
        .selectAll()
        .where("due_at", "<=", Math.floor(clock.now()))
        // A slow outside service must not hold up the messages behind its own.
        .$if(isFull(), (all) => all.where((row) => row.and(notPerformed)))
        .orderBy("due_at")
        .orderBy("id")
        .limit(PER_ROUND)
        .execute();
      for (const row of due) {
        const message = JSON.parse(row.message) as WireMessage;
        if (!isPerformed(runtime, message)) {
          await consume(row, message);
          continue;
        }
        const leased = !isFull() && (await lease(row));
        if (!leased) continue;
        const running: Promise<void> = perform(leased, message).finally(() => {
          if (isFull()) onRoom();
          performing.delete(running);
        });
        performing.add(running);
      }
      return due.length === PER_ROUND;
    },
  };
}
