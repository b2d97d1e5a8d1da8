import { reportedOutcome } from "../outbox/batch-state.ts";
import { isShallowlyEqual } from "./live.ts";
import type { OutboxMirror } from "./outbox-mirror.ts";
import { hasNoOutcomeYet, type TrackedBatch } from "./tracked-batch.ts";
import type { Change } from "./types.ts";

/** Gives the function that computes `client.changes`: the problems, and then the batches that wait. */
export function createChangeList(outbox: OutboxMirror): () => Change[] {
  const reader = outbox.createReader();
  let changes: Change[] = [];

  /** A change stays the same object until it differs, so that a list on screen redraws only that row. */
  function toChange(batch: TrackedBatch): Change {
    const { record, state, commands, change } = batch;
    const outcome = reportedOutcome(state);
    const status = outcome?.status ?? (state.kind === "cancelling" ? "cancelling" : "waiting");
    const followers = batch.followers?.map(toChange);
    if (change?.status === status && isShallowlyEqual(change.followers ?? [], followers ?? [])) return change;
    batch.change = {
      id: record.id,
      sentAt: record.sentAt,
      commands,
      status,
      ...(outcome && outbox.decodeOutcome(outcome, record)),
      ...(followers && { followers }),
    };
    return batch.change;
  }

  return () => {
    const { anew, batches } = reader.read();
    if (anew) changes = outbox.problems().map(toChange);
    const waiting = batches.filter(hasNoOutcomeYet);
    if (waiting.length > 0) changes = changes.concat(waiting.map(toChange));
    return changes;
  };
}

/** A batch that was accepted after all is listed, but is nothing to put right. */
export function countProblems(outbox: OutboxMirror): number {
  return outbox.problems().filter(({ state }) => reportedOutcome(state)?.status !== "accepted").length;
}
