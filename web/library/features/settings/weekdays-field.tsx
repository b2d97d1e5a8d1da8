import type { ReactElement } from "react";
import { Checkbox } from "../../ui/index.ts";
import type { ClosedWeekdays } from "./use-closed-weekdays.ts";

const NAMES = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];
const FROM_MONDAY = [1, 2, 3, 4, 5, 6, 0];

export function WeekdaysField({ weekdays }: { weekdays: ClosedWeekdays }): ReactElement {
  return (
    <fieldset className="field" name="closedWeekdays" tabIndex={-1}>
      <legend className="field-label">Closed every</legend>
      <p className="field-hint">
        A book that would be due on a closed day is due on the next open one. Add holidays under Closures,
        below.
      </p>
      <div className="weekdays">
        {FROM_MONDAY.map((weekday) => (
          <Checkbox
            key={weekday}
            label={NAMES[weekday] ?? ""}
            checked={weekdays.closed.includes(weekday)}
            onChange={(closed) => weekdays.set(weekday, closed)}
          />
        ))}
      </div>
      {weekdays.fault && (
        <p className="field-error" role="alert">
          {weekdays.fault}
        </p>
      )}
    </fieldset>
  );
}
