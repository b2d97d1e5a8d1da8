import { addDays, dayAt, daysBetween } from "./calendar.ts";
import type { Plan } from "./plans.ts";
import type { Closure, Settings } from "./settings.ts";

export type ClosedDays = Pick<Settings, "closedWeekdays" | "closures">;

/** What decides when one member's book is due. */
export type LoanTerms = ClosedDays & Pick<Settings, "timeZone" | "loanDays">;

const DAYS_IN_A_WEEK = 7;
const LONGEST_CLOSURE_DAYS = 366;
/** The last day that has a year of four digits, and so still compares as text. */
const LAST_DAY = "9999-12-31";

/** The library's settings, with the plan's loan period where it has one. */
export function termsFor<Terms extends LoanTerms>(settings: Terms, plan: Plan | undefined): Terms {
  return { ...settings, loanDays: plan?.loanDays ?? settings.loanDays };
}

export function closureOn(day: string, { closures = [] }: ClosedDays): Closure | undefined {
  return closures.find(({ from, to }) => from <= day && day <= to);
}

export function isClosed(day: string, closed: ClosedDays): boolean {
  const weekdays = new Set(closed.closedWeekdays);
  // With every weekday closed no day would do, so then none of them counts.
  const isWeeklyClosing = weekdays.size < DAYS_IN_A_WEEK && weekdays.has(new Date(day).getUTCDay());
  return isWeeklyClosing || closureOn(day, closed) !== undefined;
}

/** The day itself, where the library is open on it. */
export function nextOpenDay(day: string, closed: ClosedDays): string {
  let open = day;
  while (isClosed(open, closed)) {
    const lastClosed = closureOn(open, closed)?.to ?? open;
    if (lastClosed === LAST_DAY) return day;
    open = addDays(lastClosed, 1);
  }
  return open;
}

/** When a book lent at `time` is due. */
export function dueDay(time: number, terms: LoanTerms): string {
  return nextOpenDay(addDays(dayAt(time, terms.timeZone), terms.loanDays), terms);
}

/** One loan period from the due day, or from today where that has passed. The library may be closed on it. */
export function endOfRenewal(dueOn: string, time: number, { timeZone, loanDays }: LoanTerms): string {
  const today = dayAt(time, timeZone);
  return addDays(dueOn > today ? dueOn : today, loanDays);
}

export function renewedDueDay(dueOn: string, time: number, terms: LoanTerms): string {
  return nextOpenDay(endOfRenewal(dueOn, time, terms), terms);
}

/** Says why these cannot be the first and the last day of a closure. */
export function closureFault({ from, to }: Pick<Closure, "from" | "to">): string | undefined {
  if (to < from) return "The last day is before the first.";
  // A slip in the year would otherwise put off every loan in the library.
  if (daysBetween(from, to) >= LONGEST_CLOSURE_DAYS) {
    return "This is more than a year. Check the dates, or add a closure for each year.";
  }
  return undefined;
}

/** Says why the library cannot close on all of these weekdays. */
export function weekdaysFault(closedWeekdays: readonly number[]): string | undefined {
  return closedWeekdays.length >= DAYS_IN_A_WEEK
    ? "Books need one open day of the week to be due on. To close for a while, add a closure."
    : undefined;
}
