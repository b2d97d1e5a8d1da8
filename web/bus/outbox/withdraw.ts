// A batch is never just deleted from the outbox: a request that carries it may be under way, or may have
// arrived with its reply lost. It keeps its place, and is sent with no commands, so that the server decides.
import type { StoredBatch } from "../storage/format.ts";
import type { Account } from "../storage/state.ts";
import type { Update } from "../storage/updates.ts";
import { stateOf, withState } from "./batch-record.ts";
import { type BatchEvent, transition } from "./batch-state.ts";
import { erasedOutcome } from "./erased-outcomes.ts";
import { findRunOf, rewriteBatch } from "./log.ts";
import { updateListing } from "./problems.ts";

/** A tab's copy of a batch, which goes with its cancel in case the store has erased its own. */
export interface ShownBatch {
  batch: StoredBatch;
  /** The store that took it, if one has. */
  readonly device: string | undefined;
  /** A revision of the store at which the batch had no outcome yet. */
  revision: number;
}

/** Resolves with whether the log has the batch. */
export async function withdrawBatch(
  update: Update,
  account: Account,
  id: string,
  event: Extract<BatchEvent, { kind: "cancel" | "abandon" }>,
): Promise<boolean> {
  const { writer, state } = update;
  const run = await findRunOf(writer, account, id);
  const batch = run?.find((one) => one.id === id);
  if (!run || !batch) return false;

  const next = transition(stateOf(batch, account), event);
  const changed = withState(batch, next.state);
  rewriteBatch(writer, run, changed);
  updateListing(update, changed, next.listing);
  // This tells the tabs, and a sender whose request is under way, that their copies are out of date.
  state.outboxVersion++;
  return true;
}

/** Tells the user that a cancel came too late, where the batch was accepted and has left the history since. */
export async function listErasedAsAccepted(
  update: Update,
  { settled }: Account,
  { batch, device, revision }: ShownBatch,
): Promise<void> {
  const { writer, state } = update;
  if (device !== state.device || (await writer.get("problem", batch.id))) return;
  const outcome = erasedOutcome(state, batch.id, revision);
  if (outcome?.status !== "accepted") return;
  // A tab that never saw the batch in the store does not know its sequence number.
  updateListing(update, { ...batch, sequence: Math.min(batch.sequence, settled), outcome }, "list");
  state.outboxVersion++;
}
