// How a `BatchState` is stored: in the batch's `outcome` and `withdrawn`, and in two pointers of the account.
// The pointers let a plain acceptance, and a restore, move many batches without rewriting any.
import type { Outcome } from "../../../shared/bus/protocol/wire.ts";
import type { Problem, StoredBatch } from "../storage/format.ts";
import type { Account } from "../storage/state.ts";
import {
  ACCEPTED,
  type BatchState,
  type OutboxState,
  reportedOutcome,
  type SettledState,
  UNDONE,
} from "./batch-state.ts";

export type LogPointers = Pick<Account, "settled" | "undoneUpTo">;

export function stateOf(batch: StoredBatch, { settled, undoneUpTo }: LogPointers): BatchState {
  return batch.sequence <= settled ? settledStateOf(batch) : outboxStateOf(batch, undoneUpTo);
}

function outboxStateOf(
  { sequence, outcome: earlier, withdrawn }: StoredBatch,
  undoneUpTo: number,
): OutboxState {
  if (withdrawn === true) return { kind: "cancelling", earlier };
  if (withdrawn) return { kind: "abandoning", failure: withdrawn, earlier };
  return { kind: sequence <= undoneUpTo ? "undoing" : "waiting", earlier };
}

function settledStateOf({ outcome, withdrawn, acceptance }: StoredBatch): SettledState {
  if (!outcome) return acceptance ? { kind: "accepted", outcome: acceptance } : ACCEPTED;
  if (outcome.status === "accepted") return { kind: "acceptedAfterAll", outcome };
  if (outcome.status === "rejected") return { kind: withdrawn === true ? "cancelled" : "rejected", outcome };
  return { kind: typeof withdrawn === "object" ? "abandoned" : "failed", outcome };
}

/** A copy of the batch in this state. Settling it also takes moving `settled` past it. */
export function withState(batch: StoredBatch, state: BatchState): StoredBatch {
  const outcome = state.kind === "accepted" ? undefined : reportedOutcome(state);
  return { ...batch, outcome, withdrawn: withdrawalOf(state) };
}

/** It outlasts the answer, so that a batch is withdrawn again if a restore returns it to the outbox. */
function withdrawalOf(state: BatchState): true | Outcome | undefined {
  switch (state.kind) {
    case "cancelling":
    case "cancelled":
      return true;
    case "abandoning":
      return state.failure;
    case "abandoned":
      return state.outcome;
    default:
      return undefined;
  }
}

/** Whether the server was told to skip this batch, as opposed to running it and refusing it. */
export function wasSkipped({ withdrawn, outcome }: Problem): boolean {
  return !!withdrawn || (outcome.status !== "accepted" && outcome.code === UNDONE.code);
}
