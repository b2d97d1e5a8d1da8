import { CalendarClock } from "lucide-react";
import { type ReactElement, useRef, useState } from "react";
import { flushSync } from "react-dom";
import { Button, Dialog, Form, Notice, TextField } from "../../ui/index.ts";
import { dayWithWeekday } from "../loans/day-wording.ts";
import type { Records } from "../staff/records.ts";
import { useToday } from "../staff/use-records.tsx";
import { dayInForce, whyNotDueOn } from "./chosen-day.ts";
import { chooseDay, chosenDayStore } from "./chosen-day-store.ts";

interface DueDateDialogProps {
  records: Records;
  onChoose(day: string): void;
  onClose(): void;
}

function DueDateDialog({ records, onChoose, onClose }: DueDateDialogProps): ReactElement {
  const today = useToday(records);
  const [day, setDay] = useState(dayInForce(chosenDayStore.get(), today, records.settings) ?? "");
  const [fault, setFault] = useState<string>();
  const choose = (): void => {
    const why = whyNotDueOn(day, today, records.settings);
    setFault(why);
    if (!why) onChoose(day);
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
export function DueDate({ records }: { records: Records }): ReactElement {
  const [choosing, setChoosing] = useState(false);
  const chosenDay = chosenDayStore.useValue();
  const place = useRef<HTMLDivElement>(null);
  const choose = (day: string | undefined): void => {
    // The button that was pressed goes, so the focus needs another place, once no dialog holds it.
    flushSync(() => setChoosing(false));
    place.current?.focus();
    chooseDay(day);
  };
  const dueOn = dayInForce(chosenDay, useToday(records), records.settings);
  const actions = (
    <>
      <Button small aria-label="Change the due date" onClick={() => setChoosing(true)}>
        Change
      </Button>
      <Button small aria-label="Clear the due date" onClick={() => choose(undefined)}>
        Clear
      </Button>
    </>
  );
  return (
    <div className="due-date" ref={place} tabIndex={-1}>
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
      {choosing && <DueDateDialog records={records} onChoose={choose} onClose={() => setChoosing(false)} />}
    </div>
  );
}
