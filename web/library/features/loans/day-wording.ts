import { daysBetween } from "../../../../shared/library/calendar.ts";
import type { Closure } from "../../../../shared/library/settings.ts";
import { formatDay, plural } from "../../ui/wording.ts";

/** The day is read out to the member, so it stays on one line. */
export function unbroken(day: string): string {
  return formatDay(day).replaceAll(" ", "\u00a0");
}

/** "Mon 7 Apr". A day that is being chosen is easier to check with its weekday. */
export function dayWithWeekday(day: string): string {
  return `${new Date(`${day}T12:00`).toLocaleDateString(undefined, { weekday: "short" })}\u00a0${unbroken(day)}`;
}

export function lengthOf({ from, to }: Closure): string {
  return plural(daysBetween(from, to) + 1, "day");
}
