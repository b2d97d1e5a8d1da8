import type { Notice } from "../../../../shared/library/notices.ts";
import type { Role } from "../../../../shared/library/permissions.ts";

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

export interface PushSubscriptionRow {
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
