import type { Generated } from "kysely";
import type { CopyState } from "../../../../shared/library/copies.ts";

export interface BookRow {
  /** Counts up as titles are added. The search index and the tags refer to it. */
  number: number;
  id: string;
  title: string;
  author: string;
  year: number | null;
  isbn: string | null;
  /** A JSON list. */
  subjects: string;
  publisher: string;
  shelf: string;
  description: string;
  title_key: string;
  match_key: string;
  search_text: string;
  /** The id of one of the bus's files. */
  cover: string | null;
}

export interface CopyTable {
  barcode: string;
  book_id: string;
  /** `null` for a copy from before this was recorded. */
  added_at: number | null;
  /** `null` while it is in circulation. */
  state: CopyState | null;
  /** When a desk last gave it a state, or took one away. */
  state_at: number | null;
  note: Generated<string>;
  /** The id of one of the bus's files. */
  photo: string | null;
}

/** A title that has no copy free. Worked out from its copies, loans and holds. */
export interface UnavailableRow {
  book_id: string;
  /** How many are in circulation. */
  copies: number;
  /** A JSON list of days. */
  due_on: string;
}

/** A title that was added by its ISBN alone. */
export interface LookupRow {
  book_id: string;
  /** What it waits for, or how it ended. */
  stage: "details" | "cover" | "ended" | "not-found";
  /** A JSON list of the fields that a person has set or cleared. */
  typed: string;
  /** Open Library's number for the cover. */
  cover_id: number | null;
  tries: number;
  due_at: number;
}

/** One row, through which all nodes keep to Open Library's rate limit. */
export interface LookupPaceRow {
  id: 1;
  /** Only the deferred message with this number may make a request. */
  turn: number;
  /** When that message is due. `null` where none is scheduled. */
  turn_at: number | null;
  not_before: number;
  /** How many requests in a row have failed. */
  failures: number;
}
