import * as v from "valibot";
import { deferred } from "../../../../shared/bus/index.ts";
import { addDays, dayAt, startOfDay } from "../../../../shared/library/calendar.ts";
import type { Settings } from "../../../../shared/library/settings.ts";
import type { LoanRow } from "../../database/rows/lending.ts";
import { type Context, consumeDeferred, type Work } from "../app.ts";
import { spokenDay } from "../notices/notice-store.ts";

const WARNING_DAYS = 2;

/** Does nothing where the loan has since been returned, or has another due day. */
export const RemindOfLoan = deferred("RemindOfLoan", {
  input: v.object({ loanId: v.string(), dueOn: v.string() }),
});

export function loanSubject(loanId: string): string {
  return `loan:${loanId}`;
}

/** Schedules the warning, which in turn schedules the overdue notice. */
export function scheduleReminders(
  { defer }: Context,
  loan: Pick<LoanRow, "id" | "due_on">,
  { timeZone }: Settings,
): void {
  const at = startOfDay(addDays(loan.due_on, -WARNING_DAYS), timeZone);
  defer(RemindOfLoan({ loanId: loan.id, dueOn: loan.due_on }), { at });
}

/** The loan's member, and its book as a notice names it, while it is out and due on that day. */
async function findDue(
  { db }: Work,
  loanId: string,
  dueOn: string,
): Promise<{ memberId: string; book: string } | undefined> {
  const loan = await db
    .selectFrom("loans")
    .innerJoin("members", "members.id", "member_id")
    .leftJoin("books", "books.id", "book_id")
    .select(["member_id", "barcode", "title"])
    .where("loans.id", "=", loanId)
    .where("due_on", "=", dueOn)
    .where("returned_at", "is", null)
    .executeTakeFirst();
  return loan && { memberId: loan.member_id, book: `“${loan.title ?? loan.barcode}”` };
}

export async function tellOfEarlierDay(work: Work, loanId: string, dueOn: string): Promise<void> {
  const loan = await findDue(work, loanId, dueOn);
  if (!loan) return;
  const text = `${loan.book} is now due back on ${spokenDay(dueOn)}, as the library's closed days have changed.`;
  await work.session.notices.send(loan.memberId, { subject: loanSubject(loanId), kind: "due-soon", text });
}

export const remindOfLoan = consumeDeferred(RemindOfLoan, async (reminder, work) => {
  const { session, now, defer } = work;
  const { loanId, dueOn } = reminder;
  const loan = await findDue(work, loanId, dueOn);
  if (!loan) return;

  const { timeZone } = await session.settings.get();
  const isOverdue = dayAt(now, timeZone) > dueOn;
  const text = isOverdue
    ? `${loan.book} was due back on ${spokenDay(dueOn)}. Please return or renew it.`
    : `${loan.book} is due back on ${spokenDay(dueOn)}.`;
  const subject = loanSubject(loanId);
  // A due day that a closure moved, and that then came back, has two reminders.
  const told = work.db.selectFrom("notices").select("text").where("member_id", "=", loan.memberId);
  if ((await told.where("subject", "=", subject).executeTakeFirst())?.text === text) return;

  await session.notices.send(loan.memberId, { subject, kind: isOverdue ? "overdue" : "due-soon", text });
  if (!isOverdue) defer(RemindOfLoan(reminder), { at: startOfDay(addDays(dueOn, 1), timeZone) });
});
