import { type ReactElement, useState } from "react";
import * as v from "valibot";
import { dayAt } from "../../../../shared/library/calendar.ts";
import { closuresWithout, RemoveClosure, SaveClosure } from "../../../../shared/library/closed-days.ts";
import { closureFault, nextOpenDay } from "../../../../shared/library/due-days.ts";
import { Loans } from "../../../../shared/library/loans.ts";
import { Closure, type Settings } from "../../../../shared/library/settings.ts";
import { useView } from "../../../bus/react/index.ts";
import { Button, Dialog, Form, Notice, plural, TextField, useNow, useSend } from "../../ui/index.ts";
import { dayWithWeekday, lengthOf } from "../loans/day-wording.ts";
import { faultsOf } from "../staff/use-edits.ts";

/** What saving will do, so that a slip in a date shows before it moves any loan. */
function Consequence({ closure, settings }: { closure: Closure; settings: Settings }): ReactElement {
  const { from, to } = closure;
  const today = dayAt(useNow(), settings.timeZone);
  const reopens = nextOpenDay(to, {
    ...settings,
    closures: [...closuresWithout(settings, closure.id), closure],
  });
  const due = useView(Loans, { where: ({ dueOn }) => from <= dueOn && dueOn <= to, limit: 0 }, [from, to]);
  if (reopens < today) return <Notice tone="warn">These days have passed, so no due date changes.</Notice>;
  return (
    <Notice title={`Closed for ${lengthOf(closure)}`}>
      {due.total > 0 ? `${plural(due.total, "loan")} due then` : "Whatever would be due then"} will be due on{" "}
      {dayWithWeekday(reopens)}.
    </Notice>
  );
}

interface ClosureDialogProps {
  /** As typed: its days may be empty. */
  typed: Closure;
  settings: Settings;
  /** `undefined` closes it. */
  onChange(closure: Closure | undefined): void;
}

export function ClosureDialog({ typed, settings, onChange }: ClosureDialogProps): ReactElement {
  const send = useSend();
  const [faults, setFaults] = useState<Partial<Record<string, string>>>({});
  const exists = settings.closures?.some(({ id }) => id === typed.id);
  const closure = { ...typed, to: typed.to || typed.from };
  const hasDays = v.is(v.omit(Closure, ["name"]), closure) && !closureFault(closure);
  const close = (): void => onChange(undefined);
  const field = (name: keyof Closure): { value: string; error?: string; onChange(value: string): void } => ({
    value: typed[name],
    error: faults[name],
    onChange(value) {
      setFaults({});
      onChange({ ...typed, [name]: value });
    },
  });
  const save = async (): Promise<void> => {
    const parsed = v.safeParse(Closure, closure);
    if (!parsed.success) setFaults(faultsOf(parsed.issues));
    else if (!hasDays) setFaults({ to: closureFault(closure) });
    else if (await send(SaveClosure(parsed.output))) close();
  };
  return (
    <Dialog title={exists ? "Edit closure" : "New closure"} onClose={close}>
      <Form onSubmit={save}>
        <TextField label="Name" hint="Such as Winter holidays" required data-autofocus {...field("name")} />
        <div className="numbers">
          <TextField label="First day" type="date" max="9999-12-31" required {...field("from")} />
          <TextField
            label="Last day"
            hint="Empty for a single day"
            type="date"
            max="9999-12-31"
            {...field("to")}
          />
        </div>
        <div aria-live="polite">{hasDays && <Consequence closure={closure} settings={settings} />}</div>
        <div className="form-actions">
          {exists && (
            <Button
              variant="danger"
              onClick={async () => (await send(RemoveClosure({ id: typed.id }))) && close()}
            >
              Remove closure
            </Button>
          )}
          <Button type="submit" variant="primary">
            Save closure
          </Button>
        </div>
      </Form>
    </Dialog>
  );
}
