import { type Selectable, sql } from "kysely";
import { backoff } from "../../../shared/bus/backoff.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { describeError, encodeFailedWork } from "../storage/failed-work.ts";
import type { BusDb, BusTables } from "../storage/tables.ts";
import type { WriteTransaction } from "../transactions/write.ts";

export type DeferredRow = Selectable<BusTables["bus_deferred"]>;

const LEASE_MARGIN_MS = 10_000;

/** The messages that are due, the most overdue first. */
export function readDue(
  db: BusDb,
  { now, limit, exceptNames }: { now: number; limit: number; exceptNames: readonly string[] },
): Promise<DeferredRow[]> {
  // A stored message's JSON starts with its name.
  const notExcepted = exceptNames
    .map((name) => `{"name":"${name}"`)
    .map((start) => sql<boolean>`substr(message, 1, ${sql.lit(start.length)}) <> ${start}`);
  return db
    .selectFrom("bus_deferred")
    .selectAll()
    .where("due_at", "<=", now)
    .$if(notExcepted.length > 0, (all) => all.where((row) => row.and(notExcepted)))
    .orderBy("due_at")
    .orderBy("id")
    .limit(limit)
    .execute();
}

/** Deletes the row if its count of tries is still as it was read. Of all the nodes that try, one succeeds. */
export async function claim({ db }: WriteTransaction, { id, tries }: DeferredRow): Promise<boolean> {
  const { numDeletedRows } = await db
    .deleteFrom("bus_deferred")
    .where("id", "=", id)
    .where("tries", "=", tries)
    .executeTakeFirst();
  return numDeletedRows > 0;
}

/**
 * For a claimed message that threw: schedules its next try, or after the last moves it to the error queue.
 */
export async function retryOrFail(
  { settings, random }: Runtime,
  { db, now }: WriteTransaction,
  row: DeferredRow,
  error: unknown,
): Promise<void> {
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
  const payload = encodeFailedWork({ kind: "deferred", message: JSON.parse(row.message) });
  await db
    .insertInto("bus_errors")
    .values({ id, payload, error: describeError(error), tries, failed_at: now })
    .execute();
}

/**
 * Reserves a message for a `perform` handler, which has no transaction to protect it. The try is counted
 * first, and the message is due again just after the handler's deadline, in case this node crashes.
 * Gives `undefined` where another node has it, or it has no tries left.
 */
export async function lease(runtime: Runtime, row: DeferredRow): Promise<DeferredRow | undefined> {
  const { settings, transactions, hooks } = runtime;
  const leased = await transactions.write(async (transaction) => {
    if (!(await claim(transaction, row))) return undefined;
    if (row.tries >= settings.tries) {
      const error = new Error("The server stopped during the last try.");
      await retryOrFail(runtime, transaction, row, error);
      return error;
    }
    const due_at = transaction.now + settings.performTimeoutMs + LEASE_MARGIN_MS;
    const reserved = { ...row, tries: row.tries + 1, due_at };
    await transaction.db.insertInto("bus_deferred").values(reserved).execute();
    return reserved;
  });
  if (!(leased instanceof Error)) return leased;
  hooks.onError(leased, { during: "deferred", id: row.id });
  return undefined;
}
