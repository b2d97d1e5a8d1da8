import { Rejection } from "../../../../shared/bus/index.ts";
import { addDays, startOfDay } from "../../../../shared/library/calendar.ts";
import type { Days, Preset } from "../../../../shared/library/reports.ts";

export interface Period extends Days {
  timeZone: string;
  /** Its first moment, and the first that is past it. */
  start: number;
  end: number;
}

/** `addDays` cannot write the day after it. */
const LAST_DAY = "9999-12-31";

/** A month is written as `2031-04`. */
export function addMonths(month: string, months: number): string {
  const date = new Date(`${month}-01`);
  date.setUTCMonth(date.getUTCMonth() + months);
  return date.toISOString().slice(0, 7);
}

export function monthsBetween(from: string, to: string): number {
  const numberOf = (month: string): number => Number(month.slice(0, 4)) * 12 + Number(month.slice(5, 7));
  return numberOf(to) - numberOf(from);
}

export function daysOf(preset: Preset, today: string, firstLoanOn = today): Days {
  const month = today.slice(0, 7);
  const lastYear = addMonths(month, -12).slice(0, 4);
  const presets: Record<Preset, Days> = {
    "last-12-months": { from: `${addMonths(month, -11)}-01`, to: today },
    "this-month": { from: `${month}-01`, to: today },
    "last-month": { from: `${addMonths(month, -1)}-01`, to: addDays(`${month}-01`, -1) },
    "this-year": { from: `${today.slice(0, 4)}-01-01`, to: today },
    "last-year": { from: `${lastYear}-01-01`, to: `${lastYear}-12-31` },
    all: { from: firstLoanOn < today ? firstLoanOn : today, to: today },
  };
  return presets[preset];
}

export function periodOf({ from, to }: Days, timeZone: string): Period {
  if (to < from) throw new Rejection(`The last day, ${to}, is before the first, ${from}.`, "period");
  const end = to === LAST_DAY ? Number.MAX_SAFE_INTEGER : startOfDay(addDays(to, 1), timeZone);
  return { from, to, timeZone, start: startOfDay(from, timeZone), end };
}
