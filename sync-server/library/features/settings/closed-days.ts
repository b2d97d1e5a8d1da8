import { Rejection } from "../../../../shared/bus/index.ts";
import { closuresWithout, withWeekday } from "../../../../shared/library/closed-days.ts";
import { type ClosedDays, closureFault, weekdaysFault } from "../../../../shared/library/due-days.ts";
import type { Closure } from "../../../../shared/library/settings.ts";
import type { Work } from "../app.ts";
import { moveDeadlines } from "./move-deadlines.ts";

/** Every device holds them all, with the settings. */
const MOST_CLOSURES = 500;

async function change(work: Work, changes: ClosedDays): Promise<void> {
  await work.session.settings.change(changes);
  await moveDeadlines(work);
}

export async function setWeekdayClosed(work: Work, weekday: number, closed: boolean): Promise<void> {
  const closedWeekdays = withWeekday(await work.session.settings.get(), weekday, closed);
  const fault = weekdaysFault(closedWeekdays);
  if (fault) throw new Rejection(fault, "never-open");
  await change(work, { closedWeekdays });
}

export async function saveClosure(work: Work, closure: Closure): Promise<void> {
  const fault = closureFault(closure);
  if (fault) throw new Rejection(fault, "closure-days");
  const others = closuresWithout(await work.session.settings.get(), closure.id);
  if (others.length >= MOST_CLOSURES) {
    throw new Rejection(`There are ${MOST_CLOSURES} closures. Remove some past ones.`, "too-many-closures");
  }
  await change(work, { closures: [...others, closure] });
}

export async function removeClosure(work: Work, id: string): Promise<void> {
  await change(work, { closures: closuresWithout(await work.session.settings.get(), id) });
}
