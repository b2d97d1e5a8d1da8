import { type BatchRef, CODES, type Outcome } from "../../../shared/bus/protocol/wire.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { outcomeOf } from "../runtime/try-result.ts";
import { refreshOf } from "../streams/effects.ts";
import { clientStream } from "../streams/names.ts";
import type { WriteTransaction } from "../transactions/write.ts";
import { countFailure, FAILED } from "./count-failure.ts";
import { type FindOutcome, type Replaced, refusalOfFollower } from "./followers.ts";
import { changeOutcome, readOutcome } from "./receipts.ts";
import { type BatchFailure, type Delivery, runBatch } from "./run-batch.ts";

const WITHDRAWN: Outcome = {
  status: "rejected",
  code: CODES.withdrawn,
  reason: "This change was cancelled.",
};
const REPLACED = { status: "rejected", code: CODES.replaced, reason: "This change was sent again." } as const;

/** What became of a batch in one transaction. */
export type Settlement =
  /** It was accepted or rejected. */
  | { kind: "decided"; outcome: Outcome }
  /** It threw on its last try, and is in the error queue. */
  | { kind: "failed"; outcome: Outcome; error: unknown }
  /** It threw and has tries left. It gets no receipt, so its client sends it again. */
  | { kind: "try-again"; error: unknown }
  /** It had a receipt already, and did not run. */
  | { kind: "duplicate"; outcome: Outcome; byOperator: boolean };

/** Takes a failed batch out of the error queue, so that an operator cannot run it after its replacement. */
async function markReplaced(
  { db, effects }: WriteTransaction,
  client: string,
  batch: BatchRef,
  { id, sequence }: BatchRef,
): Promise<void> {
  const outcome: Replaced = { ...REPLACED, by: { id, sequence } };
  await changeOutcome(db, client, batch, outcome);
  await db
    .deleteFrom("bus_errors")
    .where((row) => row.and({ client, sequence: batch.sequence, batch_id: batch.id }))
    .execute();
  effects.push(refreshOf(clientStream(client)));
}

async function runAndCount(
  runtime: Runtime,
  transaction: WriteTransaction,
  delivery: Delivery,
  knownFailure: BatchFailure | undefined,
): Promise<Settlement> {
  const result = knownFailure ?? (await runBatch(runtime, transaction, delivery));
  if (result.kind === "accepted" || result.kind === "rejected")
    return { kind: "decided", outcome: outcomeOf(result) };
  const next = await countFailure(runtime, transaction, delivery, result);
  const { error } = result;
  return next === "try-again" ? { kind: "try-again", error } : { kind: "failed", outcome: FAILED, error };
}

/** Decides what becomes of a batch that has no receipt. A `knownFailure` stands in for running it. */
export async function settleBatch(
  runtime: Runtime,
  transaction: WriteTransaction,
  delivery: Delivery,
  { knownFailure, findOutcome }: { knownFailure: BatchFailure | undefined; findOutcome: FindOutcome },
): Promise<Settlement> {
  const { client, batch } = delivery;
  if (batch.commands.length === 0) return { kind: "decided", outcome: WITHDRAWN };

  const { replaces, after } = batch;
  const earlier = replaces && (await readOutcome(transaction.db, client, replaces));
  // The batch that this one replaces has been retried already, by an operator or by the user.
  if (earlier && (earlier.status === "accepted" || earlier.code === REPLACED.code)) {
    return { kind: "decided", outcome: earlier };
  }

  const refusal = !knownFailure && after && (await refusalOfFollower(after, findOutcome));
  const settlement: Settlement = refusal
    ? { kind: "decided", outcome: refusal }
    : await runAndCount(runtime, transaction, delivery, knownFailure);
  if (replaces && earlier && settlement.kind !== "try-again")
    await markReplaced(transaction, client, replaces, batch);
  return settlement;
}
