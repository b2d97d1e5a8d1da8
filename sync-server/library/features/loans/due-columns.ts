import { addDays } from "../../../../shared/library/calendar.ts";
import { type ClosedDays, nextOpenDay } from "../../../../shared/library/due-days.ts";
import type { LoanRow } from "../../database/rows/lending.ts";

export type DueColumns = Pick<LoanRow, "due_on" | "moved_from">;

/** How long a member has to bring back a book whose due day comes forward. */
const NOTICE_DAYS = 7;

function later(day: string, other: string): string {
  if (day > other) return day;
  return other;
}

function movedTo(due_on: string, agreed: string): DueColumns {
  return { due_on, moved_from: due_on === agreed ? null : agreed };
}

/** The day that a loan was made or last renewed until, before any closed day put it off. */
export function agreedDay({ due_on, moved_from }: DueColumns): string {
  return moved_from ?? due_on;
}

/** For a loan that runs until `agreed`. An old app or an offline desk may not know that the library is closed then. */
export function dueColumns(agreed: string, closed: ClosedDays): DueColumns {
  return movedTo(nextOpenDay(agreed, closed), agreed);
}

/** A renewal never brings the due day forward. */
export function renewedColumns(loan: DueColumns, agreed: string, closed: ClosedDays): DueColumns {
  return movedTo(later(nextOpenDay(agreed, closed), loan.due_on), agreed);
}

/** When an open loan is due, now that the closed days have changed. */
export function afterClosedDaysChange(loan: DueColumns, today: string, closed: ClosedDays): DueColumns {
  const agreed = agreedDay(loan);
  const soonest = nextOpenDay(later(agreed, addDays(today, NOTICE_DAYS)), closed);
  // The closure that put it off was removed or shortened.
  if (soonest < loan.due_on) return movedTo(soonest, agreed);
  const open = nextOpenDay(loan.due_on, closed);
  // A book that is overdue either way is left alone, so that its member is not reminded again.
  return open < today ? loan : movedTo(open, agreed);
}
