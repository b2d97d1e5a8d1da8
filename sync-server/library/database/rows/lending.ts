import type { Generated } from "kysely";
import type { Conflict } from "../../../../shared/library/conflicts.ts";
import type { CopyState } from "../../../../shared/library/copies.ts";
import type { Flag } from "./flag.ts";

/** The queues again, for finding who waits for a title, and since when. */
export interface QueueRow {
  member_id: string;
  book_id: string;
  added_at: number;
  /** The member has been told that the title has no copy left. */
  told_gone: Generated<Flag>;
}

export interface LoanRow {
  id: string;
  barcode: string;
  /** `null` while no copy has the barcode. */
  book_id: string | null;
  member_id: string;
  /** The member's group when the loan was recorded, for reports. */
  group_name: string;
  lent_at: number;
  due_on: string;
  /** The day that it would be due, had the library not been closed then. */
  moved_from: string | null;
  renewals: number;
  /** Worked out from the copy's loans and returns. */
  returned_at: number | null;
  /** It ended because the copy was marked lost. `found` once the copy has turned up. */
  loss: "lost" | "found" | null;
  /** A librarian found that it never happened. */
  voided: Flag;
  client: string;
}

export interface ReturnRow {
  barcode: string;
  returned_at: number;
  client: string;
}

/** A desk gave a copy a state, or took one away. Like a return, it outlives the copy. */
export interface MarkingRow {
  barcode: string;
  marked_at: number;
  state: CopyState | null;
  client: string;
}

export interface HoldRow {
  id: string;
  book_id: string;
  member_id: string;
  placed_at: number;
  collect_by: string;
  picked: Flag;
}

export interface ConflictRow {
  id: string;
  kind: Conflict["kind"];
  /** The same facts give the same cause, so they are listed once. */
  cause: string;
  text: string;
  barcode: string | null;
  book_id: string | null;
  member_id: string | null;
  earlier_loan_id: string | null;
  later_loan_id: string | null;
  happened_at: number;
  resolved: Flag;
}

/** One row, for the latest stocktake. */
export interface StocktakeRow {
  id: "latest";
  started_at: number;
  closed_at: number | null;
  /** When the one before it was closed, or 0. */
  previous_closed_at: number;
  /** When the scans of closed stocktakes are to be deleted. */
  clear_at: number | null;
  cleared: Flag;
}

export interface ShelfScanRow {
  id: string;
  barcode: string;
  shelf: string | null;
  scanned_at: number;
  late: Flag;
  reshelved: Flag;
}
