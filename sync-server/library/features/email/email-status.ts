import type { Kysely } from "kysely";
import type { EmailStatus } from "../../../../shared/library/operator.ts";
import type { Tables } from "../../database/tables.ts";
import { isEmailOn } from "./outbox.ts";
import { FAILURE_KEPT_MS } from "./sending-queue.ts";

/** One failure may be a mail server's restart, which needs no one. */
const FAILURES_FOR_AN_OUTAGE = 2;
const MOST_LISTED = 200;

async function countWaiting(db: Kysely<Tables>): Promise<number> {
  const waiting = db.selectFrom("emails").where("failure", "is", null);
  const { count } = await waiting.select((eb) => eb.fn.countAll().as("count")).executeTakeFirstOrThrow();
  return Number(count);
}

/** Why the emails that wait cannot be sent, if they cannot. */
export async function emailOutage(db: Kysely<Tables>): Promise<string | undefined> {
  const failing = db
    .selectFrom("email_pace")
    .select("problem")
    .where("failures", ">=", FAILURES_FOR_AN_OUTAGE);
  const problem = (await failing.executeTakeFirst())?.problem;
  return problem && (await countWaiting(db)) > 0 ? problem : undefined;
}

export async function emailStatus(db: Kysely<Tables>, now: number): Promise<EmailStatus> {
  const undelivered = await db
    .selectFrom("emails")
    .leftJoin("members", "members.id", "member_id")
    .select(["emails.id", "kind", "member_id as memberId", "name as memberName", "due_at as at"])
    .select((eb) => eb.ref("failure").$notNull().as("reason"))
    .where("failure", "is not", null)
    .where("due_at", ">", now - FAILURE_KEPT_MS)
    .orderBy("due_at", "desc")
    .limit(MOST_LISTED)
    .execute();
  return { on: await isEmailOn(db), waiting: await countWaiting(db), undelivered };
}

/** For a member's exported data. An email that has been sent leaves no row. */
export async function unsentEmailsOf(db: Kysely<Tables>, memberId: string): Promise<object[]> {
  const emails = db.selectFrom("emails").select(["kind", "address", "failure", "queued_at"]);
  const own = await emails.where("member_id", "=", memberId).orderBy("queued_at").execute();
  return own.map(({ queued_at, ...email }) => ({ ...email, queuedAt: new Date(queued_at).toISOString() }));
}
