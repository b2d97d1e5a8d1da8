import * as v from "valibot";
import { Day } from "../../../../shared/library/fields.ts";
import { createStore } from "../../ui/store.ts";

// The choice belongs to the device, not to a tab or a volunteer: a phone may close the app between two classes.
const KEY = "desk.due-day";

function read(): string | undefined {
  try {
    const stored = localStorage.getItem(KEY);
    return v.is(Day, stored) ? stored : undefined;
  } catch {
    return undefined;
  }
}

/** The due day that stands in for the loan period at this desk. */
export const chosenDayStore = createStore(read());

addEventListener("storage", () => chosenDayStore.set(read()));

export function chooseDay(day: string | undefined): void {
  chosenDayStore.set(day);
  try {
    if (day) localStorage.setItem(KEY, day);
    else localStorage.removeItem(KEY);
  } catch {
    // With storage full or forbidden, the choice lasts until a reload.
  }
}
