import { addDays, dayAt, startOfDay } from "../../../../shared/library/calendar.ts";
import { HOUR_MS } from "../../../../shared/library/durations.ts";

/** By the library's clock, messages go out from the first of these hours until the second. */
const WAKING = { from: 8, until: 21 };

const formats = new Map<string, Intl.DateTimeFormat>();

function hourAt(time: number, timeZone: string): number {
  const format =
    formats.get(timeZone) ?? new Intl.DateTimeFormat("en", { timeZone, hour: "numeric", hourCycle: "h23" });
  formats.set(timeZone, format);
  return Number(format.format(time));
}

/** When a message may make someone's phone ring: `now` by day, and otherwise the coming morning. */
export function nextWakingTime(now: number, timeZone: string): number {
  const hour = hourAt(now, timeZone);
  if (hour >= WAKING.from && hour < WAKING.until) return now;
  const day = addDays(dayAt(now, timeZone), hour < WAKING.from ? 0 : 1);
  // Clocks may change in the night, some by half an hour, so the morning is searched for.
  let morning = startOfDay(day, timeZone);
  while (hourAt(morning, timeZone) < WAKING.from) morning += HOUR_MS / 2;
  return morning;
}
