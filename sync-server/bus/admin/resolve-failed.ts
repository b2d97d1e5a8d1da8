import { type Selectable, sql } from "kysely";
import { Rejection } from "../../../shared/bus/errors.ts";
import type { Outcome, Refusal } from "../../../shared/bus/protocol/wire.ts";
import { FAILED } from "../commands/count-failure.ts";
import { changeOutcome } from "../commands/receipts.ts";
import { batchInfo } from "../commands/receive-batches.ts";
import { type BatchFailure, runBatch } from "../commands/run-batch.ts";
import { consumeDeferred, hasPerformHandler, performDeferred } from "../deferred/run-deferred.ts";
import { inTime } from "../runtime/deadline.ts";
import { FORBIDDEN } from "../runtime/refusals.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { outcomeOf, type TryResult } from "../runtime/try-result.ts";
import { decodeFailedWork, describeError } from "../storage/failed-work.ts";
import type { BusTables } from "../storage/tables.ts";
import { refreshOf } from "../streams/effects.ts";
import { clientStream, userStream } from "../streams/names.ts";
import type { WriteTransaction } from "../transactions/write.ts";

export type ErrorRow = Selectable<BusTables["bus_errors"]>;

type MakeTry = (transaction: WriteTransaction) => Promise<TryResult | BatchFailure>;

const DISCARDED: Refusal = {
  code: "discarded",
  reason: "This change could not be made, and whoever runs the server has discarded it.",
};

function rejectWith({ code, reason }: Refusal): MakeTry {
  return async () => ({ kind: "rejected", error: new Rejection(reason, code) });
}

/** In one transaction: makes the try and, if it gives an outcome, removes the row and tells the sender. */
async function commitTry(
  { transactions, hooks }: Runtime,
  row: ErrorRow,
  makeTry: MakeTry,
): Promise<Outcome | undefined> {
  const work = decodeFailedWork(row.payload);
  const client = row.client as string;
  const committed = await transactions.write(async (transaction) => {
    const { db, effects } = transaction;
    const updateRow = db.updateTable("bus_errors").where("id", "=", row.id);
    // Counting the try also locks the row, and shows whether someone else has resolved it meanwhile.
    const { numUpdatedRows } = await updateRow.set({ tries: sql`tries + 1` }).executeTakeFirst();
    if (!numUpdatedRows) return undefined;

    const result = await makeTry(transaction);
    if (result.kind === "threw" || result.kind === "unrunnable") {
      await updateRow.set({ error: describeError(result.error) }).execute();
      return result;
    }
    await db.deleteFrom("bus_errors").where("id", "=", row.id).execute();
    if (work.kind === "batch") {
      await changeOutcome(db, client, work.batch, outcomeOf(result), { byOperator: true });
      effects.push(refreshOf(clientStream(client)), refreshOf(userStream(work.user.id)));
    }
    return result;
  });

  if (!committed) return undefined;
  if (committed.kind === "threw" || committed.kind === "unrunnable") {
    hooks.onError(committed.error, { during: "retry", id: row.id });
    return FAILED;
  }
  const outcome = outcomeOf(committed);
  if (work.kind === "batch") hooks.onCompletion?.(batchInfo(client, work.user, work.batch), outcome);
  return outcome;
}

/** Gives `undefined` where the row has left the error queue since it was read. */
async function resolve(runtime: Runtime, row: ErrorRow, makeTry: MakeTry): Promise<Outcome | undefined> {
  try {
    return await commitTry(runtime, row, makeTry);
  } catch (error) {
    if (runtime.transactions.dialect.faultOf(error) !== "data") throw error;
    // A constraint that is checked only at the commit has undone everything. That still counts as a try.
    return commitTry(runtime, row, async () => ({ kind: "threw", error }));
  }
}

export async function retryFailed(runtime: Runtime, row: ErrorRow): Promise<Outcome | undefined> {
  const work = decodeFailedWork(row.payload);
  if (work.kind === "batch") {
    const { loadUser, clock, settings } = runtime;
    const user = loadUser
      ? await inTime(clock, settings.handlerTimeoutMs, loadUser(work.user.id))
      : work.user;
    if (!user) return resolve(runtime, row, rejectWith(FORBIDDEN));
    const delivery = { client: row.client as string, user, batch: work.batch };
    return resolve(runtime, row, (transaction) => runBatch(runtime, transaction, delivery));
  }
  if (hasPerformHandler(runtime, work.message)) {
    const result = await performDeferred(runtime, row.id, work.message);
    return resolve(runtime, row, async () => result);
  }
  return resolve(runtime, row, (transaction) => consumeDeferred(runtime, transaction, work.message));
}

export function discardFailed(runtime: Runtime, row: ErrorRow): Promise<Outcome | undefined> {
  return resolve(runtime, row, rejectWith(DISCARDED));
}
