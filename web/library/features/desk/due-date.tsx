import { CalendarClock } from "lucide-react";
import { type ReactElement, useState } from "react";
import { Button, Dialog, Form, Notice, TextField } from "../../ui/index.ts";
import { dayWithWeekday } from "../loans/day-wording.ts";
import type { Records } from "../staff/records.ts";
import { useToday } from "../staff/use-records.tsx";
import { dayInForce, whyNotDueOn } from "./chosen-day.ts";
import type { Desk } from "./use-desk.ts";

interface DueDateProps {
  desk: Desk;
  records: Records;
}

function DueDateDialog({ desk, records, onClose }: DueDateProps & { onClose(): void }): ReactElement {
  const today = useToday(records);
  const [day, setDay] = useState(dayInForce(desk.chosenDay, today, records.settings) ?? "");
  const [fault, setFault] = useState<string>();
  const choose = (): void => {
    const why = whyNotDueOn(day, today, records.settings);
    setFault(why);
    if (why) return;
    desk.chooseDay(day);
    onClose();
  };
  return (
    <Dialog title="Choose a due date" onClose={onClose}>
      <Form onSubmit={choose}>
        <TextField
          label="Due date"
          hint="Such as the end of term. It is for every book that you lend or renew at this desk, until you clear it."
          type="date"
          max="9999-12-31"
          required
          data-autofocus
          value={day}
          error={fault}
          onChange={(typed) => {
            setDay(typed);
            setFault(undefined);
          }}
        />
        <div className="form-actions">
          <Button type="submit" variant="primary">
            Use this date
          </Button>
        </div>
      </Form>
    </Dialog>
  );
}

/** A date in place of the loan period. While there is one, it cannot be missed. */
export function DueDate({ desk, records }: DueDateProps): ReactElement {
  const [choosing, setChoosing] = useState(false);
  const { chosenDay } = desk;
  const dueOn = dayInForce(chosenDay, useToday(records), records.settings);
  const actions = (
    <>
      <Button small aria-label="Change the due date" onClick={() => setChoosing(true)}>
        Change
      </Button>
      <Button small aria-label="Clear the due date" onClick={() => desk.chooseDay(undefined)}>
        Clear
      </Button>
    </>
  );
  return (
    <div className="due-date">
      <div aria-live="polite">
        {dueOn ? (
          <Notice icon={CalendarClock} title={`Everything is due ${dayWithWeekday(dueOn)}`} actions={actions}>
            {dueOn !== chosenDay && "The library is now closed on the day that was chosen."}
          </Notice>
        ) : (
          chosenDay && (
            <Notice tone="warn" title="The usual loan period applies again" actions={actions}>
              The chosen due date was {dayWithWeekday(chosenDay)}.
            </Notice>
          )
        )}
      </div>
      {!chosenDay && (
        <Button small variant="quiet" icon={CalendarClock} onClick={() => setChoosing(true)}>
          Choose a due date
        </Button>
      )}
      {choosing && <DueDateDialog desk={desk} records={records} onClose={() => setChoosing(false)} />}
    </div>
  );
}
