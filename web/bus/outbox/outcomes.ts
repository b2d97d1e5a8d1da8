// Stores what the server says of batches. batch-state.ts decides what each answer means.
import type { Outcome } from "../../../shared/bus/protocol/wire.ts";
import type { Run, StoredBatch } from "../storage/format.ts";
import type { Account } from "../storage/state.ts";
import type { Update } from "../storage/updates.ts";
import { stateOf, withState } from "./batch-record.ts";
import { transition } from "./batch-state.ts";
import { noteAcceptedCreator, noteRefusedCreator } from "./followers.ts";
import { writeRun } from "./log.ts";
import { updateListing } from "./problems.ts";

/** By batch id. */
export type Outcomes = ReadonlyMap<string, Outcome>;

/** Has the polls no longer ask after this batch's outcome. */
export function stopFollowing(account: Account, id: string): void {
  account.failed = account.failed.filter((other) => other.id !== id);
  account.resolved &&= account.resolved.filter((other) => other.id !== id);
}

/** Gives the batch as it is now to be stored. After a plain acceptance with no results, that is the same object. */
export function applyAnswer(
  update: Update,
  account: Account,
  batch: StoredBatch,
  outcome: Outcome,
): StoredBatch {
  const next = transition(stateOf(batch, account), { kind: "answer", outcome });
  const isAccepted = outcome.status === "accepted";
  const isNewRefusal = batch.sequence > account.settled && (!batch.outcome || next.listing === "list");
  if (!isAccepted && isNewRefusal) noteRefusedCreator(account, batch);
  // The tabs then list that refusal's followers apart from it.
  if (isAccepted && noteAcceptedCreator(account, batch)) update.state.outboxVersion++;
  if (next.state.kind === "accepted") {
    if (!(isAccepted && outcome.results)) return batch;
    update.state.outboxVersion++;
    return { ...batch, acceptance: outcome };
  }

  const { id, sequence } = batch;
  const answered = withState(batch, next.state);
  update.state.outboxVersion++;
  stopFollowing(account, id);
  if (outcome.status === "failed") account.failed.push({ id, sequence });
  updateListing(update, answered, next.listing);
  return answered;
}

/**
 * Takes the answered batches out of the outbox, and returns those that were plainly accepted.
 * `runs` must hold the batches as they are stored now.
 */
export function settleBatches(
  update: Update,
  account: Account,
  runs: Run[],
  outcomes: Outcomes,
  serverNow: number,
): StoredBatch[] {
  const accepted: StoredBatch[] = [];

  function settle(batch: StoredBatch): StoredBatch {
    const { id, sequence } = batch;
    const outcome = outcomes.get(id);
    // Another engine may have sent the same batch, and settled it first.
    if (!outcome || sequence <= account.settled) return batch;
    const answered = applyAnswer(update, account, batch, outcome);
    if (!answered.outcome) accepted.push(batch);
    account.settled = sequence;
    account.previous = { id, sequence, at: serverNow };
    return answered;
  }

  for (const run of runs) {
    const settledRun = run.map(settle);
    if (settledRun.some((batch, index) => batch !== run[index])) writeRun(update.writer, settledRun);
  }
  return accepted;
}
