import type { Envelope, Reply } from "../../../shared/bus/protocol/wire.ts";
import type { BusDb } from "../storage/tables.ts";
import { type Receipts, receiptKey } from "./receipts.ts";

export type RestoreAdvice = NonNullable<Reply["restored"]>;

/**
 * If the receipt of the last batch that a client saw settled is gone, and was not purged, a backup was
 * restored.
 */
export function wasRestored(previous: Envelope["previous"], receipts: Receipts): boolean {
  return (
    !!previous && previous.sequence > receipts.purgedUpTo && !receipts.outcomes.has(receiptKey(previous))
  );
}

/** A client sends its lost batches again, unless `undoHistory` was called after the last of them settled. */
export async function readRestoreAdvice(db: BusDb, previous: Envelope["previous"]): Promise<RestoreAdvice> {
  const row = await db
    .selectFrom("bus_meta")
    .select("value")
    .where("name", "=", "undone_at")
    .executeTakeFirst();
  // Zero means that it was never called.
  const undoneAt = Number(row?.value);
  return undoneAt > 0 && undoneAt >= (previous?.at ?? 0) ? "undo" : "resend";
}
