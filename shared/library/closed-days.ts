import * as v from "valibot";
import { command, predict } from "../bus/index.ts";
import { Id } from "./fields.ts";
import { Closure, LibrarySettings, type Settings, Weekday } from "./settings.ts";

// Each command names one weekday or one closure, so that two librarians' edits both stay.

export function withWeekday({ closedWeekdays = [] }: Settings, weekday: number, closed: boolean): number[] {
  return [...closedWeekdays.filter((other) => other !== weekday), ...(closed ? [weekday] : [])].sort();
}

export function closuresWithout({ closures = [] }: Settings, id: string): Closure[] {
  return closures.filter((closure) => closure.id !== id);
}

/** Refused where it would close the whole week. */
export const SetWeekdayClosed = command("SetWeekdayClosed", {
  input: v.object({ weekday: Weekday, closed: v.boolean() }),
  affects: ({ weekday, closed }) => [
    predict(LibrarySettings(), (settings) => ({
      ...settings,
      closedWeekdays: withWeekday(settings, weekday, closed),
    })),
  ],
});

/** Adds the closure, or replaces the one with its id. Refused where it ends before it starts, or lasts over a year. */
export const SaveClosure = command("SaveClosure", {
  input: Closure,
  affects: (closure) => [
    predict(LibrarySettings(), (settings) => ({
      ...settings,
      closures: [...closuresWithout(settings, closure.id), closure],
    })),
  ],
});

export const RemoveClosure = command("RemoveClosure", {
  input: v.object({ id: Id }),
  affects: ({ id }) => [
    predict(LibrarySettings(), (settings) => ({ ...settings, closures: closuresWithout(settings, id) })),
  ],
});
