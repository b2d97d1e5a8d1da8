import type { LinkDetails } from "../../../../shared/library/accounts.ts";
import type { Role } from "../../../../shared/library/permissions.ts";
import type { Flag } from "./flag.ts";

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
export interface LeftWorkRow {
  device: string;
  /** It may be an alias, and is empty for those who have been erased. */
  member_id: string;
  user_agent: string;
  waiting: number;
  files_waiting: number;
  problems: number;
  reported_at: number;
}

/** better-auth names these columns, and writes times as ISO text. */
export interface AuthRow {
  id: string;
  createdAt: string;
  updatedAt: string;
}
