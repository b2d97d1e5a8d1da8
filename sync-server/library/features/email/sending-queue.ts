// Says which email goes next, and when: one at a time, however many nodes run. All that it knows is in the database.
import { DAY_MS, MINUTE_MS } from "../../../../shared/library/durations.ts";
import type { EmailPaceRow, EmailRow } from "../../database/rows/reminders.ts";
import type { Context } from "../app.ts";
import { GATHER_MS, sendNextAt } from "./outbox.ts";
import type { Delivery } from "./smtp-client.ts";

/** Mail providers limit how fast an account may send. */
const GAP_MS = 2000;
/** Should a node die while it sends, another takes over after this long. */
const LEASE_MS = 2 * MINUTE_MS;
const LONGEST_PAUSE_MS = 10 * MINUTE_MS;
const LONGEST_POSTPONEMENT_MS = 240 * MINUTE_MS;
/** An email that fails when it is older than this is given up. */
const TRIED_FOR_MS = { reminders: 7 * DAY_MS, invitation: 7 * DAY_MS, "password-reset": DAY_MS };
/** How long Operations lists an email that was given up. */
export const FAILURE_KEPT_MS = 30 * DAY_MS;

function backoff(failures: number, firstMs: number, longestMs: number): number {
  return Math.min(longestMs, firstMs * 2 ** (failures - 1));
}

async function pause(context: Context, ms: number, pace: Partial<EmailPaceRow> = {}): Promise<void> {
  const not_before = context.now + ms;
  await context.db
    .updateTable("email_pace")
    .set({ ...pace, not_before })
    .execute();
  sendNextAt(context, not_before);
}

/** For a server that starts. Its settings may have been mended, so whatever waits is tried afresh. */
export async function switchEmail(context: Context, { on }: { on: boolean }): Promise<void> {
  const { db, now } = context;
  const waiting = db.updateTable("emails").where("failure", "is", null);
  if (!on) {
    await db.deleteFrom("email_pace").execute();
    await waiting.set({ failure: "Email was switched off.", due_at: now, address: null }).execute();
    return;
  }
  const afresh = { id: 1, not_before: 0, failures: 0, problem: null } as const;
  const insert = db.insertInto("email_pace").values(afresh);
  await insert.onConflict((conflict) => conflict.doNothing()).execute();
  // With no failures, a pause is another node's lease.
  await db.updateTable("email_pace").set(afresh).where("failures", ">", 0).execute();
  // The work that fell due while the server was off goes first, since it may outdate a reminder.
  const due_at = now + GATHER_MS;
  await waiting.set({ due_at }).where("kind", "=", "reminders").where("due_at", "<", due_at).execute();
  for (const at of [now, due_at]) sendNextAt(context, at);
}

/** The email whose turn it is, if any. Someone is waiting for a link, so links go before reminders. */
export async function nextEmail({ db, now }: Context): Promise<EmailRow | undefined> {
  const pace = await db.selectFrom("email_pace").select("not_before").executeTakeFirst();
  if (!pace || pace.not_before > now) return undefined;
  return db
    .selectFrom("emails")
    .selectAll()
    .where("failure", "is", null)
    .where("due_at", "<=", now)
    .orderBy("tries")
    .orderBy((eb) => eb("kind", "=", "reminders"))
    .orderBy("due_at")
    .orderBy("id")
    .limit(1)
    .executeTakeFirst();
}

/** Keeps every other email back until `endSending`. */
export function beginSending(context: Context): Promise<void> {
  return pause(context, LEASE_MS);
}

export async function postpone(context: Context, { id }: EmailRow, due_at: number): Promise<void> {
  await context.db.updateTable("emails").set({ due_at }).where("id", "=", id).execute();
  sendNextAt(context, due_at);
}

/** Reminders that have joined the email since it was read stay, for another. */
export async function remove(context: Context, email: EmailRow): Promise<void> {
  const { db, now } = context;
  const removing = db.deleteFrom("emails").where("id", "=", email.id);
  const latest = await removing.returningAll().executeTakeFirst();
  if (!latest) return;
  const done: string[] = JSON.parse(email.notice_ids);
  const rest = (JSON.parse(latest.notice_ids) as string[]).filter((id) => !done.includes(id));
  if (rest.length === 0) return;
  const next = { ...latest, notice_ids: JSON.stringify(rest), queued_at: now, tries: 0 };
  await db.insertInto("emails").values(next).execute();
}

/** Operations shows only the latest news of a member's emails. */
async function forgetFailures({ db, now }: Context, { member_id }: EmailRow): Promise<void> {
  await db
    .deleteFrom("emails")
    .where("failure", "is not", null)
    .where((eb) => eb("member_id", "=", member_id).or("due_at", "<", now - FAILURE_KEPT_MS))
    .execute();
}

async function giveUp(context: Context, email: EmailRow, failure: string): Promise<void> {
  await forgetFailures(context, email);
  const failed = { failure, due_at: context.now, address: null };
  await context.db.updateTable("emails").set(failed).where("id", "=", email.id).execute();
}

export async function endSending(context: Context, email: EmailRow, delivery: Delivery): Promise<void> {
  const { db, now } = context;
  if (delivery.status === "sent") {
    await forgetFailures(context, email);
    await remove(context, email);
  } else if (delivery.status === "refused" || now - email.queued_at > TRIED_FOR_MS[email.kind]) {
    await giveUp(context, email, delivery.reason);
  } else {
    // This also sends it behind the others, in case it is itself the cause of an outage.
    const tries = email.tries + 1;
    await db.updateTable("emails").set({ tries }).where("id", "=", email.id).execute();
    if (delivery.status === "postponed") {
      await postpone(context, email, now + backoff(tries, MINUTE_MS, LONGEST_POSTPONEMENT_MS));
    }
  }

  if (delivery.status !== "outage") return pause(context, GAP_MS, { failures: 0, problem: null });
  const pace = await db.selectFrom("email_pace").select("failures").executeTakeFirst();
  const failures = (pace?.failures ?? 0) + 1;
  await pause(context, backoff(failures, 5000, LONGEST_PAUSE_MS), { failures, problem: delivery.reason });
}
