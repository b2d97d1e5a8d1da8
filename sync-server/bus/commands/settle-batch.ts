import { type BatchRef, CODES, type Outcome } from "../../../shared/bus/protocol/wire.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { refreshOf } from "../streams/effects.ts";
import { clientStream } from "../streams/names.ts";
import type { WriteTransaction } from "../transactions/write.ts";
import { countFailure } from "./count-failure.ts";
import { changeOutcome, readOutcome } from "./receipts.ts";
import { type Delivery, runBatch, type Thrown } from "./run-batch.ts";

const WITHDRAWN: Outcome = {
  status: "rejected",
  code: CODES.withdrawn,
  reason: "This change was cancelled.",
};
const REPLACED = { status: "rejected", code: CODES.replaced, reason: "This change was sent again." } as const;

export interface Settlement {
  /** Without one, the batch is to be tried again. */
  outcome?: Outcome;
  thrown?: Thrown;
}

async function retire({ db, effects }: WriteTransaction, client: string, batch: BatchRef): Promise<void> {
  await changeOutcome(db, client, batch, REPLACED);
  await db
    .deleteFrom("bus_errors")
    .where((row) => row.and({ client, sequence: batch.sequence, batch_id: batch.id }))
    .execute();
  effects.push(refreshOf(clientStream(client)));
}

/** Decides what becomes of a batch that has no receipt. With `known`, it fails so without running. */
export async function settleBatch(
  runtime: Runtime,
  transaction: WriteTransaction,
  delivery: Delivery,
  known?: Thrown,
): Promise<Settlement> {
  const { client, batch } = delivery;
  if (batch.commands.length === 0) return { outcome: WITHDRAWN };

  const { replaces } = batch;
  const earlier = replaces && (await readOutcome(transaction.db, client, replaces));
  // An operator's retry came first, or another retry by the user.
  if (earlier && (earlier.status === "accepted" || earlier.code === REPLACED.code))
    return { outcome: earlier };

  const result = known ?? (await runBatch(runtime, transaction, delivery));
  const settlement =
    "status" in result
      ? { outcome: result }
      : { outcome: await countFailure(runtime, transaction, delivery, result), thrown: result };
  if (replaces && earlier && settlement.outcome) await retire(transaction, client, replaces);
  return settlement;
}
