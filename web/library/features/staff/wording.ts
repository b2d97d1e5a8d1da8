import { dayAt } from "../../../../shared/library/calendar.ts";
import { formatDay } from "../../ui/index.ts";
import type { Records } from "./records.ts";

/** The library's day at a moment, which near midnight may not be this device's. */
export function formatLibraryDay(time: number, { settings }: Records): string {
  return formatDay(dayAt(time, settings.timeZone));
}

export function formatLibraryTime(time: number, records: Records): string {
  const { timeZone } = records.settings;
  const clock = new Date(time).toLocaleTimeString(undefined, { timeStyle: "short", timeZone });
  return `${formatLibraryDay(time, records)}, ${clock}`;
}

/** Joins the parts of a line of detail, leaving out those that are missing. */
export function dotted(...parts: (string | number | false | undefined)[]): string {
  return parts.filter(Boolean).join(" · ");
}
