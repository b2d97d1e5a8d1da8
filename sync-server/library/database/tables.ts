import type { ListKind } from "../../../shared/library/import/options.ts";
import type { PushKind } from "../../../shared/library/push-routes.ts";
import type { BookRow, CopyTable, LookupPaceRow, LookupRow, UnavailableRow } from "./rows/catalogue.ts";
import type { Flag } from "./rows/flag.ts";
import type {
  ConflictRow,
  HoldRow,
  LoanRow,
  MarkingRow,
  QueueRow,
  ReturnRow,
  ShelfScanRow,
  StocktakeRow,
} from "./rows/lending.ts";
import type { AuthRow, LeftWorkRow, LinkRow, MemberRow } from "./rows/members.ts";
import type { EmailPaceRow, EmailRow, NoticeRow, PushSubscriptionRow } from "./rows/reminders.ts";

/** Both databases hold the same values: text, and whole numbers for times (ms since 1970) and flags. */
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
