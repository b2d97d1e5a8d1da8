import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../../shared/library/durations.ts";

/** "1 book", "1,200 books". */
export function plural(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString("en")} ${count === 1 ? one : many}`;
}

/** "just now", "5 minutes ago". A time ahead of the clock, which has then jumped back, is "just now". */
export function ago(time: number, now = Date.now()): string {
  const age = now - time;
  if (age < MINUTE_MS) return "just now";
  if (age < HOUR_MS) return `${plural(Math.floor(age / MINUTE_MS), "minute")} ago`;
  if (age < DAY_MS) return `${plural(Math.floor(age / HOUR_MS), "hour")} ago`;
  return `${plural(Math.floor(age / DAY_MS), "day")} ago`;
}

/** A calendar day (`2031-03-09`) or an instant, as the reader writes dates. This year is left out. */
export function formatDay(day: string | number): string {
  const date = new Date(typeof day === "string" ? `${day}T12:00` : day);
  const year = date.getFullYear() === new Date().getFullYear() ? undefined : "numeric";
  return date.toLocaleDateString(undefined, { day: "numeric", month: "short", year });
}

/** A monthly cost, which is kept in hundredths. */
export function formatCost(hundredths: number, currency: string): string {
  return hundredths === 0
    ? "Free"
    : (hundredths / 100).toLocaleString(undefined, { style: "currency", currency });
}
