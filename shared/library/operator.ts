import * as v from "valibot";
import type { Outcome } from "../bus/index.ts";
import { Id, requiredText } from "./fields.ts";
import { get, post } from "./route.ts";

export interface Device {
  id: string;
  memberName: string;
  userAgent: string;
  lastSeenAt: number;
}

/** An entry of the error queue. */
export interface FailedWork {
  id: string;
  kind: "batch" | "deferred";
  /** Who sent it; `null` for the server's own work. */
  memberName: string | null;
  messages: string[];
  error: string;
  tries: number;
  failedAt: number;
}

/** Something that needs a person, and has not cleared. */
export interface Alert {
  id: string;
  text: string;
  since: number;
}

/** What one device holds of one member who has signed out there. */
export interface LeftWork {
  id: string;
  memberName: string;
  userAgent: string;
  waiting: number;
  filesWaiting: number;
  problems: number;
  reportedAt: number;
}

/** Someone who has left work on a device. `name` is no more than the one who asks may know. */
export interface Maker {
  id: string;
  name: string;
  /** An account is closed by an erasure or a merge, and its work can then never be sent. */
  standing: "staff" | "member" | "closed";
}

export const MOST_MAKERS = 100;

const Count = v.pipe(
  v.number(),
  v.integer("A count is a whole number."),
  v.minValue(0, "A count cannot be negative."),
  v.maxValue(10_000_000, "This count is too high."),
);

const LeftWorkReport = v.object({
  device: Id,
  work: v.pipe(
    v.array(v.object({ user: Id, waiting: Count, filesWaiting: Count, problems: Count })),
    v.maxLength(MOST_MAKERS, `A report may name at most ${MOST_MAKERS} members.`),
  ),
});
export type LeftWorkReport = v.InferOutput<typeof LeftWorkReport>;

/** An email that was given up. */
export interface UndeliveredEmail {
  id: string;
  kind: "reminders" | "invitation" | "password-reset";
  /** Both are `null` for an invitation to someone who has no card. */
  memberId: string | null;
  memberName: string | null;
  reason: string;
  at: number;
}

export interface EmailStatus {
  on: boolean;
  waiting: number;
  undelivered: UndeliveredEmail[];
}

export interface BackupStatus {
  /** How many daily backups the server keeps. */
  keeps: number;
  /** The newest of them, on the node that answered. */
  last?: { at: number; bytes: number };
  downloadable: boolean;
}

/** A POST, which answers with the file or with a `RouteError`. */
export const BACKUP_PATH = "/api/operator/backup";

export interface OperatorReport {
  devices: Device[];
  errors: FailedWork[];
  alerts: Alert[];
  leftWork?: LeftWork[];
  email?: EmailStatus;
  backups?: BackupStatus;
}

const oneEntry = v.object({ id: requiredText(200) });

export const OPERATOR_ROUTES = {
  report: get<OperatorReport>("/api/operator"),
  retry: post<{ outcome: Outcome }>("/api/operator/retry")(oneEntry),
  discard: post("/api/operator/discard")(oneEntry),
  /** Any device may call this one, with or without a sign-in. */
  leftWork: post<{ makers: Maker[] }>("/api/left-work")(LeftWorkReport),
};
