// A batch is never just deleted from the outbox: a request that carries it may be under way, or may have
// arrived with its reply lost. It keeps its place, and is sent with no commands, so that the server decides.
import type { Account } from "../storage/state.ts";
import type { Update } from "../storage/updates.ts";
import { stateOf, withState } from "./batch-record.ts";
import { type BatchEvent, transition } from "./batch-state.ts";
import { findRunOf, rewriteBatch } from "./log.ts";
import { updateListing } from "./problems.ts";

/** Does nothing where the log no longer has the batch. */
export async function withdrawBatch(
  { writer, state }: Update,
  account: Account,
  id: string,
  event: Extract<BatchEvent, { kind: "cancel" | "abandon" }>,
): Promise<void> {
  const run = await findRunOf(writer, account, id);
  const batch = run?.find((one) => one.id === id);
  if (!run || !batch) return;

  const next = transition(stateOf(batch, account), event);
  const changed = withState(batch, next.state);
  rewriteBatch(writer, run, changed);
  updateListing(writer, changed, next.listing);
  // This tells the tabs, and a sender whose request is under way, that their copies are out of date.
  state.outboxVersion++;
}
