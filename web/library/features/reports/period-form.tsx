import { type ReactElement, useState } from "react";
import * as v from "valibot";
import { Day } from "../../../../shared/library/fields.ts";
import { type Days, PRESETS, type Preset } from "../../../../shared/library/reports.ts";
import { Button, Form, SelectField, TextField } from "../../ui/index.ts";

const LABELS: Record<Preset, string> = {
  "last-12-months": "Last 12 months",
  "this-month": "This month",
  "last-month": "Last month",
  "this-year": "This year",
  "last-year": "Last year",
  all: "Since the first loan",
};

interface PeriodFormProps {
  period: Preset | Days;
  /** The days of the report on screen, which a choice of days starts from. */
  shown: Days | undefined;
  onChange(period: Preset | Days): void;
}

function faultsIn({ from, to }: Days): Partial<Days> | undefined {
  if (!v.is(Day, from)) return { from: "Choose a day." };
  if (!v.is(Day, to)) return { to: "Choose a day." };
  return to < from ? { to: "This is before the first day." } : undefined;
}

export function PeriodForm({ period, shown, onChange }: PeriodFormProps): ReactElement {
  // Typed days wait for the button, since a half-typed year is a day too.
  const [typed, setTyped] = useState(typeof period === "string" ? undefined : period);
  const [faults, setFaults] = useState<Partial<Days>>();

  function choose(value: string): void {
    const preset = PRESETS.find((each) => each === value);
    setTyped(preset ? undefined : { from: shown?.from ?? "", to: shown?.to ?? "" });
    setFaults(undefined);
    if (preset) onChange(preset);
  }

  function show(): void {
    const found = typed && faultsIn(typed);
    setFaults(found);
    if (typed && !found) onChange(typed);
  }

  const dayField = (label: string, days: Days, end: keyof Days): ReactElement => (
    <TextField
      label={label}
      type="date"
      max="9999-12-31"
      value={days[end]}
      error={faults?.[end]}
      onChange={(day) => setTyped({ ...days, [end]: day })}
    />
  );

  return (
    <Form className="report-period no-print" onSubmit={show} noValidate>
      <SelectField label="Period" value={typed ? "days" : String(period)} onChange={choose}>
        {PRESETS.map((preset) => (
          <option key={preset} value={preset}>
            {LABELS[preset]}
          </option>
        ))}
        <option value="days">Between two days</option>
      </SelectField>
      {typed && (
        <>
          {dayField("First day", typed, "from")}
          {dayField("Last day", typed, "to")}
          <Button type="submit" variant="primary">
            Show report
          </Button>
        </>
      )}
    </Form>
  );
}
