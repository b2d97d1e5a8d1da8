import { daysBetween } from "../../../../shared/library/calendar.ts";
import { type ClosedDays, closureOn, isClosed, nextOpenDay } from "../../../../shared/library/due-days.ts";
import { dayWithWeekday } from "../loans/day-wording.ts";

const FURTHEST_DAYS = 731;

/** The due day that a choice gives today. A choice that was forgotten until its day gives none. */
export function dayInForce(
  chosen: string | undefined,
  today: string,
  closed: ClosedDays,
): string | undefined {
  return chosen && chosen > today ? nextOpenDay(chosen, closed) : undefined;
}

/** Says why a day cannot be chosen. The end of term is not quietly moved to after the holidays. */
export function whyNotDueOn(day: string, today: string, closed: ClosedDays): string | undefined {
  if (day <= today) return "Choose a day after today.";
  if (!(daysBetween(today, day) <= FURTHEST_DAYS)) return "Choose a day within two years.";
  if (!isClosed(day, closed)) return undefined;
  const closure = closureOn(day, closed);
  const why = closure ? ` (${closure.name}, from ${dayWithWeekday(closure.from)})` : "";
  return `The library is closed on ${dayWithWeekday(day)}${why}. It opens again on ${dayWithWeekday(nextOpenDay(day, closed))}.`;
}
