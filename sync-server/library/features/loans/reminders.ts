import * as v from "valibot";
import { deferred } from "../../../../shared/bus/index.ts";
import { addDays, dayAt, startOfDay } from "../../../../shared/library/calendar.ts";
import type { Settings } from "../../../../shared/library/settings.ts";
import type { LoanRow } from "../../database/tables.ts";
import { type Context, consumeDeferred } from "../app.ts";
import { spokenDay } from "../notices/notice-store.ts";

const WARNING_DAYS = 2;

/** Does nothing where the loan has since been returned or renewed. */
export const RemindOfLoan = deferred("RemindOfLoan", {
  input: v.object({ loanId: v.string(), dueOn: v.string() }),
});

export function loanSubject(loanId: string): string {
  return `loan:${loanId}`;
}

/** Schedules the warning, which in turn schedules the overdue notice. */
export function scheduleReminders({ defer }: Context, loan: LoanRow, { timeZone }: Settings): void {
  const at = startOfDay(addDays(loan.due_on, -WARNING_DAYS), timeZone);
  defer(RemindOfLoan({ loanId: loan.id, dueOn: loan.due_on }), { at });
}

export const remindOfLoan = consumeDeferred(RemindOfLoan, async (reminder, { db, session, now, defer }) => {
  const { loanId, dueOn } = reminder;
  const loan = await db
    .selectFrom("loans")
    .innerJoin("members", "members.id", "member_id")
    .leftJoin("books", "books.id", "book_id")
    .select(["member_id", "barcode", "title"])
    .where("loans.id", "=", loanId)
    .where("due_on", "=", dueOn)
    .where("returned_at", "is", null)
    .executeTakeFirst();
  if (!loan) return;

  const { timeZone } = await session.settings.get();
  const [subject, book] = [loanSubject(loanId), `“${loan.title ?? loan.barcode}”`];
  if (dayAt(now, timeZone) > dueOn) {
    const text = `${book} was due back on ${spokenDay(dueOn)}. Please return or renew it.`;
    return session.notices.send(loan.member_id, { subject, kind: "overdue", text });
  }
  const text = `${book} is due back on ${spokenDay(dueOn)}.`;
  await session.notices.send(loan.member_id, { subject, kind: "due-soon", text });
  defer(RemindOfLoan(reminder), { at: startOfDay(addDays(dueOn, 1), timeZone) });
});
