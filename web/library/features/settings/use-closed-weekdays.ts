import type { Message } from "../../../../shared/bus/index.ts";
import { SetWeekdayClosed } from "../../../../shared/library/closed-days.ts";
import { weekdaysFault } from "../../../../shared/library/due-days.ts";
import type { Settings } from "../../../../shared/library/settings.ts";
import { useDraft } from "../../ui/index.ts";

export interface ClosedWeekdays {
  closed: number[];
  fault: string | undefined;
  /** One for each weekday that this librarian has changed. */
  commands: Message<"command">[];
  set(weekday: number, closed: boolean): void;
  discard(): void;
}

/** The weekdays' part of the settings form. Those that are left alone go on following the library. */
export function useClosedWeekdays({ closedWeekdays: saved = [] }: Settings): ClosedWeekdays {
  const [touched = {}, setTouched] = useDraft<Record<number, boolean>>("settings.weekdays");
  const closed = [0, 1, 2, 3, 4, 5, 6].filter((weekday) => touched[weekday] ?? saved.includes(weekday));
  const opening = saved.filter((weekday) => !closed.includes(weekday));
  const closing = closed.filter((weekday) => !saved.includes(weekday));
  return {
    closed,
    fault: weekdaysFault(closed),
    // Opening comes first, or the whole week might be closed on the way.
    commands: [...opening, ...closing].map((weekday) =>
      SetWeekdayClosed({ weekday, closed: closed.includes(weekday) }),
    ),
    set(weekday, isClosed) {
      const { [weekday]: _, ...others } = touched;
      setTouched(isClosed === saved.includes(weekday) ? others : { ...others, [weekday]: isClosed });
    },
    discard: () => setTouched(undefined),
  };
}
