import { readHeads } from "../streams/heads.ts";
import type { Waiters } from "../streams/waiters.ts";
import type { Transactions } from "../transactions/transactions.ts";

/** Gives the slow check that finds other processes' writes: one for the node, however many polls it holds. */
export function createSweep({ db, dialect }: Transactions, waiters: Waiters): () => Promise<void> {
  let checked: number | undefined;
  return async () => {
    if (waiters.streams().length === 0) return;
    const mark = await dialect.commitMarker(db);
    if (mark === checked) return;
    waiters.wakeIfMoved(await readHeads(db, waiters.streams()));
    checked = mark;
  };
}
