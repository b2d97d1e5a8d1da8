import { type BatchRef, CODES, type Outcome } from "../../../shared/bus/protocol/wire.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { clientStream } from "../streams/heads.ts";
import type { Writing } from "../transactions/transactions.ts";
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

async function retire({ db, effects }: Writing, client: string, batch: BatchRef): Promise<void> {
  await changeOutcome(db, client, batch, REPLACED);
  await db
    .deleteFrom("bus_errors")
    .where((row) => row.and({ client, sequence: batch.sequence, batch_id: batch.id }))
    .execute();
  effects.push({ to: clientStream(client) });
}

/** Decides what becomes of a batch that has no receipt. With `known`, it fails so without running. */
export async function settleBatch(
  runtime: Runtime,
  writing: Writing,
  delivery: Delivery,
  known?: Thrown,
): Promise<Settlement> {
  const { client, batch } = delivery;
  if (batch.commands.length === 0) return { outcome: WITHDRAWN };

  const { replaces } = batch;
  const earlier = replaces && (await readOutcome(writing.db, client, replaces));
  // An operator's retry came first, or another retry by the user.
  if (earlier && (earlier.status === "accepted" || earlier.code === REPLACED.code))
    return { outcome: earlier };

  const result = known ?? (await runBatch(runtime, writing, delivery));
  const settlement =
    "status" in result
      ? { outcome: result }
      : { outcome: await countFailure(runtime, writing, delivery, result), thrown: result };
  if (replaces && earlier && settlement.outcome) await retire(writing, client, replaces);
  return settlement;
}
