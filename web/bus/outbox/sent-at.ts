// A device's clock may be set back or forward while changes wait. The server corrects each `sentAt` by how wrong
// the clock is when they are sent, which is right only for those that were made under that same error.
import type { WireBatch } from "../../../shared/bus/protocol/wire.ts";
import type { NewBatch } from "../storage/format.ts";

/** While the clock is still behind what was known to be past, the server's correction is the better one. */
export function sentAtOf({ sentAt, knownPast }: NewBatch, now: number): number {
  return knownPast !== undefined && knownPast <= now ? knownPast : sentAt;
}

/** The server would date a batch from the clock's future at its arrival, and so after those that follow it. */
export function pullBackFutureTimes(batches: WireBatch[], now: number): void {
  let next = now;
  for (const batch of [...batches].reverse()) {
    if (batch.sentAt > now) batch.sentAt = next;
    // A retry keeps the time of its original, which says nothing of the batches before it.
    if (!batch.replaces) next = batch.sentAt;
  }
}
