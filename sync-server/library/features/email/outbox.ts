// What waits to be emailed. A row says who and what; the words and any link are made when it is sent.
import type { Kysely } from "kysely";
import * as v from "valibot";
import { deferred } from "../../../../shared/bus/index.ts";
import { newId } from "../../../../shared/library/identifiers.ts";
import type { EmailRow } from "../../database/rows/reminders.ts";
import type { Tables } from "../../database/tables.ts";
import type { Context } from "../app.ts";
import { arrivedOverdue } from "../loans/imported.ts";
import { nextWakingTime } from "../notices/waking-hours.ts";
import { readSettings } from "../settings/read-settings.ts";

/** Sends one email, if one is due and no other is on its way. One too many does no harm. */
export const SendNextEmail = deferred("SendNextEmail", { input: v.object({}) });

/** A reminder waits this long for others to the same member. */
export const GATHER_MS = 10_000;

export async function isEmailOn(db: Kysely<Tables>): Promise<boolean> {
  return (await db.selectFrom("email_pace").select("id").executeTakeFirst()) !== undefined;
}

export function sendNextAt({ defer }: Context, at: number): void {
  defer(SendNextEmail({}), { at });
}

async function add(
  context: Context,
  email: Partial<EmailRow> & Pick<EmailRow, "kind" | "due_at">,
): Promise<void> {
  const row = { id: newId(), notice_ids: "[]", queued_at: context.now, tries: 0, ...email };
  await context.db.insertInto("emails").values(row).execute();
  sendNextAt(context, email.due_at);
}

/** Has a notice emailed too, along with the member's others, unless it has been withdrawn by then. */
export async function queueReminder(
  context: Context,
  member_id: string,
  notice: { id: string; subject: string },
): Promise<void> {
  const { db, now } = context;
  if (!(await isEmailOn(db))) return;
  const members = db.selectFrom("members").select("id").where("email", "!=", "");
  if (!(await members.where((eb) => eb.and({ id: member_id, reminders_off: 0 })).executeTakeFirst())) return;
  const { timeZone } = await readSettings(db);
  // An old system's list of loans is full of books that came back long ago, so those are left to staff.
  if (await arrivedOverdue(context, notice.subject.replace(/^loan:/, ""), timeZone)) return;

  const waiting = await db
    .selectFrom("emails")
    .select(["id", "notice_ids"])
    .where((eb) => eb.and({ member_id, kind: "reminders" }))
    .where("failure", "is", null)
    .executeTakeFirst();
  const notice_ids = JSON.stringify([...new Set([...JSON.parse(waiting?.notice_ids ?? "[]"), notice.id])]);
  if (waiting) await db.updateTable("emails").set({ notice_ids }).where("id", "=", waiting.id).execute();
  else {
    const due_at = nextWakingTime(now + GATHER_MS, timeZone);
    await add(context, { kind: "reminders", member_id, notice_ids, due_at });
  }
}

type LinkEmail = Pick<EmailRow, "member_id" | "issuer_id" | "role" | "address"> & {
  kind: "invitation" | "password-reset";
};

/** It takes the place of any link that still waits to be emailed to the member. */
export async function queueLink(context: Context, link: LinkEmail): Promise<void> {
  if (link.member_id !== null) await withdrawLinkEmail(context, link.member_id);
  await add(context, { ...link, due_at: context.now });
}

export async function withdrawLinkEmail({ db }: Context, memberId: string): Promise<void> {
  await db.deleteFrom("emails").where("kind", "!=", "reminders").where("member_id", "=", memberId).execute();
}

/** For a merge, which moves the notices too. */
export async function moveReminders({ db }: Context, from: string, to: string): Promise<void> {
  const reminders = db.updateTable("emails").where("kind", "=", "reminders");
  await reminders.set({ member_id: to }).where("member_id", "=", from).execute();
}
