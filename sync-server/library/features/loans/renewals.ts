import { Rejection } from "../../../../shared/bus/index.ts";
import { dayAt } from "../../../../shared/library/calendar.ts";
import { endOfRenewal } from "../../../../shared/library/due-days.ts";
import { type Restriction, restrictionOn } from "../../../../shared/library/standing.ts";
import type { LoanRow } from "../../database/rows/lending.ts";
import type { Work } from "../app.ts";
import { inGoodStanding } from "../members/standing.ts";
import { agreedDay, renewedColumns } from "./due-columns.ts";
import { loanSubject, scheduleReminders } from "./reminders.ts";

const WHY_NOT_RENEWED: Record<Restriction, string> = {
  suspended: "Your borrowing is paused for now, so this cannot be renewed here. The desk can help.",
  expired: "Your membership has ended, so this cannot be renewed here. The desk can extend it.",
};

function findOpenLoan({ db }: Work, id: string): Promise<LoanRow | undefined> {
  return db
    .selectFrom("loans")
    .selectAll()
    .where("id", "=", id)
    .where("returned_at", "is", null)
    .executeTakeFirst();
}

async function extend(work: Work, loan: LoanRow, dueOn: string): Promise<void> {
  const settings = await work.session.settings.get();
  const due = renewedColumns(loan, dueOn, settings);
  // A closure may have put the loan off this far already, and then no renewal is used up.
  const isLonger = due.due_on > loan.due_on;
  const renewals = loan.renewals + (isLonger ? 1 : 0);
  await work.db
    .updateTable("loans")
    .set({ ...due, renewals })
    .where("id", "=", loan.id)
    .execute();
  if (!isLonger) return;
  if (loan.book_id) work.session.availability.recount(loan.book_id);
  await work.session.notices.withdraw(loan.member_id, loanSubject(loan.id));
  scheduleReminders(work, { ...loan, ...due }, settings);
  work.refresh({ user: loan.member_id });
}

function notOnLoan(): Rejection {
  return new Rejection("This book is no longer on loan.", "not-on-loan");
}

export async function renewAtDesk(work: Work, loanId: string, dueOn: string): Promise<void> {
  const loan = await findOpenLoan(work, loanId);
  if (!loan) throw notOnLoan();
  if (dueOn > agreedDay(loan)) await extend(work, loan, dueOn);
}

/** Whether another member who may borrow queues the title, with no copy set aside or on the shelf for them. */
async function isWanted(work: Work, { book_id, member_id }: LoanRow): Promise<boolean> {
  const { db, session } = work;
  if (book_id === null) return false;
  const holders = db.selectFrom("holds").select("member_id").where("book_id", "=", book_id);
  const { waiting } = await db
    .selectFrom("queue_entries")
    .innerJoin("members", "members.id", "member_id")
    .select((eb) => eb.fn.countAll<number>().as("waiting"))
    .where("book_id", "=", book_id)
    .where("member_id", "!=", member_id)
    .where("member_id", "not in", holders)
    .where(await inGoodStanding(work, session))
    .executeTakeFirstOrThrow();
  return waiting > Math.max(0, (await session.copies.stock(book_id)).spare);
}

export async function renewOwnLoan(
  work: Work,
  memberId: string,
  seen: { loanId: string; dueOn: string },
): Promise<void> {
  const loan = await findOpenLoan(work, seen.loanId);
  if (loan?.member_id !== memberId) throw notOnLoan();
  // It has been renewed since. A day that only a closure has moved is no renewal.
  if (agreedDay(loan) > seen.dueOn) return;
  const member = await work.session.members.get(memberId);
  const settings = await work.session.plans.termsFor(member);
  const restriction = restrictionOn(member.profile, dayAt(work.now, settings.timeZone));
  if (restriction) throw new Rejection(WHY_NOT_RENEWED[restriction], restriction);
  if (loan.renewals >= settings.renewalLimit) {
    throw new Rejection("This loan has no renewals left. Ask at the desk.", "no-renewals-left");
  }
  if (await isWanted(work, loan)) {
    throw new Rejection("Another member is waiting for this book, so it cannot be renewed.", "wanted");
  }
  await extend(work, loan, endOfRenewal(loan.due_on, work.now, settings));
}
