// Stores a send's reply in a full store. full-store.ts has the order in which things give way.
import type { DebugLog } from "../debug-log.ts";
import { fits } from "./fits.ts";
import { type DeviceState, readState } from "./state.ts";
import type { Store } from "./store.ts";

/** The ways to store a send's reply, from the best to the last resort. */
export interface ReplyWrites {
  /** Outcomes and responses together. */
  whole(): Promise<unknown>;
  /** The poll fetches the responses again, and the predictions stay on screen until then. */
  outcomesAlone(): Promise<unknown>;
  /** Calls `dropAcceptedBatches`. */
  dropAccepted(): Promise<void>;
  /** Storing a result would write a dropped batch again. */
  outcomesWithoutResults(): Promise<unknown>;
}

/**
 * Where not even the last write fits, this rejects, and the batches that remain are sent again later.
 * The server answers a resend from its receipts, so nothing is lost and nothing runs twice.
 */
export async function storeReplyThatFits(writes: ReplyWrites, log: DebugLog): Promise<void> {
  if (await fits(writes.whole())) return;
  log("The store has no room for a reply. Storing its outcomes without its responses.");
  if (await fits(writes.outcomesAlone())) return;
  log("The outbox itself fills the store. Looking for accepted batches to drop.");
  await writes.dropAccepted();
  await writes.outcomesWithoutResults();
}

/** Deletes the log up to a sequence number, unless a batch has changed since `seen`, as by a cancel. */
export function dropAcceptedBatches(store: Store, seen: DeviceState, upTo: number): Promise<void> {
  return store.write(async (writer) => {
    const state = await readState(writer);
    const isAsSeen = state?.device === seen.device && state.outboxVersion === seen.outboxVersion;
    if (isAsSeen) writer.trim("log", upTo);
  });
}
