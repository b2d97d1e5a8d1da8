import type { Runtime } from "../runtime/runtime.ts";
import { readHeads } from "../streams/heads.ts";

/**
 * Gives the check that wakes held polls after another process's writes, where no wake-up came.
 * It runs once for the node, however many polls it holds.
 */
export function createSweep({ transactions: { db, dialect }, waiters }: Runtime): () => Promise<void> {
  let lastMarker: number | undefined;
  return async () => {
    if (waiters.streams().length === 0) return;
    const marker = await dialect.commitMarker(db);
    if (marker === lastMarker) return;
    waiters.wakeIfMoved(await readHeads(db, waiters.streams()));
    lastMarker = marker;
  };
}
