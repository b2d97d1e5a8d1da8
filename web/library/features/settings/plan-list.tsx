import { Pencil, Plus } from "lucide-react";
import { type ReactElement, useState } from "react";
import * as v from "valibot";
import { newId } from "../../../../shared/library/identifiers.ts";
import { Plan, Plans, RemovePlan, SavePlan } from "../../../../shared/library/plans.ts";
import type { Settings } from "../../../../shared/library/settings.ts";
import { useQuery } from "../../../bus/react/index.ts";
import {
  Button,
  Dialog,
  Form,
  formatCost,
  IconButton,
  List,
  Loaded,
  plural,
  Row,
  Section,
  TextField,
  useDraft,
  useSend,
} from "../../ui/index.ts";

/** A draft that an earlier release left has no `loanDays`. */
type TypedPlan = Record<Exclude<keyof Plan, "loanDays">, string> & { loanDays?: string };

interface PlanDialogProps {
  plan: TypedPlan;
  exists: boolean;
  settings: Settings;
  /** `undefined` closes it. */
  onChange(plan: TypedPlan | undefined): void;
}

function PlanDialog({ plan, exists, settings, onChange }: PlanDialogProps): ReactElement {
  const send = useSend();
  const [fault, setFault] = useState<{ field: string | null; message: string }>();
  const close = (): void => onChange(undefined);
  const field = (name: keyof Plan): { value: string; error?: string; onChange(value: string): void } => ({
    value: plan[name] ?? "",
    error: fault?.field === name ? fault.message : undefined,
    onChange: (value) => onChange({ ...plan, [name]: value }),
  });
  const save = async (): Promise<void> => {
    const monthlyCost = Math.round(Number(plan.monthlyCost) * 100);
    const loanDays = plan.loanDays?.trim() ? Number(plan.loanDays) : null;
    const parsed = v.safeParse(Plan, {
      ...plan,
      booksAllowed: Number(plan.booksAllowed),
      monthlyCost,
      loanDays,
    });
    if (!parsed.success)
      setFault({ field: v.getDotPath(parsed.issues[0]), message: parsed.issues[0].message });
    else if (await send(SavePlan(parsed.output))) close();
  };
  return (
    <Dialog title={exists ? "Edit plan" : "New plan"} onClose={close}>
      <Form onSubmit={save}>
        <TextField label="Name" required data-autofocus {...field("name")} />
        <div className="numbers">
          <TextField label="Books at a time" inputMode="numeric" required {...field("booksAllowed")} />
          <TextField
            label={`Monthly cost (${settings.currency})`}
            type="number"
            min={0}
            max={1_000_000}
            step={0.01}
            required
            {...field("monthlyCost")}
          />
        </div>
        <TextField
          label="Loan period"
          hint={`In days. Leave it empty for the library's ${settings.loanDays}.`}
          inputMode="numeric"
          {...field("loanDays")}
        />
        <div className="form-actions">
          {exists && (
            <Button
              variant="danger"
              onClick={async () => (await send(RemovePlan({ id: plan.id }))) && close()}
            >
              Remove plan
            </Button>
          )}
          <Button type="submit" variant="primary">
            Save plan
          </Button>
        </div>
      </Form>
    </Dialog>
  );
}

function summaryOf({ booksAllowed, loanDays, monthlyCost }: Plan, settings: Settings): string {
  const cost = `${formatCost(monthlyCost, settings.currency)}${monthlyCost > 0 ? " a month" : ""}`;
  return `${plural(booksAllowed, "book")} at a time · ${plural(loanDays ?? settings.loanDays, "day")} · ${cost}`;
}

export function PlanList({ settings }: { settings: Settings }): ReactElement {
  const state = useQuery(Plans());
  const [draft, setDraft] = useDraft<TypedPlan>("plan");
  const add = (): void => setDraft({ id: newId(), name: "", booksAllowed: "3", monthlyCost: "0" });
  const edit = (plan: Plan): void =>
    setDraft({
      ...plan,
      booksAllowed: `${plan.booksAllowed}`,
      monthlyCost: `${plan.monthlyCost / 100}`,
      loanDays: `${plan.loanDays ?? ""}`,
    });
  return (
    <Section
      title="Plans"
      lead="The app shows the cost, and takes no payments."
      actions={
        <Button small icon={Plus} onClick={add}>
          New plan
        </Button>
      }
    >
      <Loaded state={state} what="the plans" rows={2}>
        {(plans) => (
          <List label="Plans">
            {plans.map((plan) => (
              <Row
                key={plan.id}
                title={plan.name}
                detail={summaryOf(plan, settings)}
                actions={<IconButton icon={Pencil} label={`Edit ${plan.name}`} onClick={() => edit(plan)} />}
              />
            ))}
          </List>
        )}
      </Loaded>
      {draft && (
        <PlanDialog
          plan={draft}
          exists={!!state.data?.some(({ id }) => id === draft.id)}
          settings={settings}
          onChange={setDraft}
        />
      )}
    </Section>
  );
}
