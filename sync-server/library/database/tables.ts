import type { Generated } from "kysely";
import type { LinkDetails } from "../../../shared/library/accounts.ts";
import type { Conflict } from "../../../shared/library/conflicts.ts";
import type { CopyState } from "../../../shared/library/copies.ts";
import type { ListKind } from "../../../shared/library/import/options.ts";
import type { Notice } from "../../../shared/library/notices.ts";
import type { Role } from "../../../shared/library/permissions.ts";
import type { PushKind } from "../../../shared/library/push-routes.ts";

// Both databases hold the same values: text, and whole numbers for times (ms since 1970) and flags.

type Flag = 0 | 1;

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

interface CopyTable {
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

export interface MemberRow {
  id: string;
  name: string;
  email: string;
  card: string;
  plan_id: string;
  role: Role;
  has_account: Flag;
  /** JSON. */
  address: string | null;
  /**
   * A JSON list of book ids. It is in this row so that a member's command reads no range of a shared
   * table, which on PostgreSQL would make it conflict with other members' commands.
   */
  queue: string;
  /** A JSON list of the last books taken off the queue. */
  dropped_books: string;
  joined_at: number;
  group_name: string;
  phone: string;
  note: string;
  expires_on: string | null;
  suspended: Flag;
  reminders_off: Flag;
}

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

interface ShelfScanRow {
  id: string;
  barcode: string;
  shelf: string | null;
  scanned_at: number;
  late: Flag;
  reshelved: Flag;
}

export interface NoticeRow {
  id: string;
  member_id: string;
  /** The hold or the loan that it is about. */
  subject: string;
  kind: Notice["kind"];
  text: string;
  sent_at: number;
}

/** An email that waits, or was given up. */
export interface EmailRow {
  id: string;
  kind: "reminders" | "invitation" | "password-reset";
  member_id: string | null;
  /** A JSON list, for reminders. */
  notice_ids: string;
  /** These two are those of the link that it will carry. */
  role: Role | null;
  issuer_id: string | null;
  /** Only an invitation has its own. */
  address: string | null;
  queued_at: number;
  /** Or when it was given up. */
  due_at: number;
  tries: number;
  /** Why it was given up. */
  failure: string | null;
}

/** One row while email is on, through which all nodes send one at a time. */
export interface EmailPaceRow {
  id: 1;
  not_before: number;
  /** How many tries in a row the mail server has failed, and why the last did. */
  failures: number;
  problem: string | null;
}

export interface LinkRow {
  token_hash: string;
  kind: LinkDetails["kind"];
  role: Role;
  member_id: string | null;
  /** The librarian who made it. */
  issuer_id: string | null;
  expires_at: number;
}

/** What a device last said that it holds of a member who has signed out there. */
interface LeftWorkRow {
  device: string;
  /** It may be an alias, and is empty for those who have been erased. */
  member_id: string;
  user_agent: string;
  waiting: number;
  files_waiting: number;
  problems: number;
  reported_at: number;
}

interface PushSubscriptionRow {
  id: string;
  session_id: string;
  member_id: string;
  /** The bus's client on that device, once it has said so. */
  client: string | null;
  endpoint: string;
  p256dh: string;
  auth: string;
  created_at: number;
}

/** better-auth names these columns, and writes times as ISO text. */
interface AuthRow {
  id: string;
  createdAt: string;
  updatedAt: string;
}

export interface Tables {
  library_schema: { version: number };
  /** One row. `access_changes` counts sign-outs and changes of role, for the nodes' session caches. */
  library: { id: 1; kind: "demo" | "real"; secret: string; access_changes: number };
  settings: { name: string; value: string };
  plans: { id: string; name: string; books_allowed: number; monthly_cost: number; loan_days: number | null };
  books: BookRow;
  book_tags: { tag: string; book_number: number };
  /** How many titles have each word, for mending a slip in a search. */
  book_words: { word: string; titles: number };
  lookups: LookupRow;
  lookup_pace: LookupPaceRow;
  copies: CopyTable;
  members: MemberRow;
  /** The ids of members who were merged into another. */
  member_aliases: { id: string; member_id: string };
  former_cards: { member_id: string; card: string };
  queue_entries: QueueRow;
  loans: LoanRow;
  returns: ReturnRow;
  markings: MarkingRow;
  holds: HoldRow;
  unavailable_titles: UnavailableRow;
  conflicts: ConflictRow;
  stocktakes: StocktakeRow;
  shelf_scans: ShelfScanRow;
  notices: NoticeRow;
  imports: { number: number; list: ListKind; file_name: string; imported_at: number; added: number };
  /** What each portion of an import added, as JSON, for undoing it. */
  import_parts: { import_number: number; position: number; part: string };
  alerts: { id: string; text: string; since: number; seen_at: number };
  /** The servers that run on PostgreSQL just now. No part of a backup. */
  nodes: { id: string; seen_at: number };
  left_work: LeftWorkRow;
  links: LinkRow;
  emails: EmailRow;
  email_pace: EmailPaceRow;
  auth_users: AuthRow & { name: string; email: string; emailVerified: Flag };
  auth_accounts: AuthRow & { userId: string; accountId: string; providerId: string; password: string | null };
  auth_sessions: AuthRow & { userId: string; token: string; expiresAt: string; userAgent: string | null };
  auth_verifications: AuthRow;
  push_subscriptions: PushSubscriptionRow;
  /** `since` is when the oldest news that has not been pushed came. */
  push_queue: { subscription_id: string; kind: PushKind; turn: string; since: number; tries: number };
}

/** The tables that hold data, each after those that it refers to. The search index follows `books` by itself. */
export const LIBRARY_TABLES = [
  "library",
  "settings",
  "plans",
  "books",
  "book_tags",
  "book_words",
  "lookups",
  "lookup_pace",
  "copies",
  "members",
  "member_aliases",
  "former_cards",
  "queue_entries",
  "loans",
  "returns",
  "markings",
  "holds",
  "unavailable_titles",
  "conflicts",
  "stocktakes",
  "shelf_scans",
  "notices",
  "imports",
  "import_parts",
  "alerts",
  "left_work",
  "links",
  "emails",
  "email_pace",
  "auth_users",
  "auth_accounts",
  "auth_sessions",
  "auth_verifications",
  "push_subscriptions",
  "push_queue",
] as const satisfies readonly (keyof Tables)[];
