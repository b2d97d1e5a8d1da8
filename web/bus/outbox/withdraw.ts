// A batch is never just deleted from the outbox: a request that carries it may be under way, or may have
// arrived with its reply lost. It keeps its place, and is sent with no commands, so that the server decides.
import type { Account } from "../storage/state.ts";
import type { Update } from "../storage/updates.ts";
import { stateOf, withState } from "./batch-record.ts";
import { type BatchEvent, transition } from "./batch-state.ts";
import { rewriteBatch } from "./log.ts";

/** Does nothing to a batch that has left the outbox. */
export async function withdrawBatch(
  { writer, state }: Update,
  account: Account,
  id: string,
  event: Extract<BatchEvent, { kind: "cancel" | "abandon" }>,
): Promise<void> {
  // This tells the tabs, and a sender whose request is under way, that their copies are out of date.
  state.outboxVersion++;
  for (const run of await writer.range("log", account.settled + 1)) {
    const batch = run.find((one) => one.id === id && one.sequence > account.settled);
    if (batch) rewriteBatch(writer, run, withState(batch, transition(stateOf(batch, account), event).state));
  }
}
