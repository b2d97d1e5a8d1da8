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

type TypedPlan = Record<keyof Plan, string>;

interface PlanDialogProps {
  plan: TypedPlan;
  exists: boolean;
  currency: string;
  /** `undefined` closes it. */
  onChange(plan: TypedPlan | undefined): void;
}

function PlanDialog({ plan, exists, currency, onChange }: PlanDialogProps): ReactElement {
  const send = useSend();
  const [fault, setFault] = useState<{ field: string | null; message: string }>();
  const close = (): void => onChange(undefined);
  const field = (name: keyof Plan): { value: string; error?: string; onChange(value: string): void } => ({
    value: plan[name],
    error: fault?.field === name ? fault.message : undefined,
    onChange: (value) => onChange({ ...plan, [name]: value }),
  });
  const save = async (): Promise<void> => {
    const monthlyCost = Math.round(Number(plan.monthlyCost) * 100);
    const parsed = v.safeParse(Plan, { ...plan, booksAllowed: Number(plan.booksAllowed), monthlyCost });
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
            label={`Monthly cost (${currency})`}
            type="number"
            min={0}
            max={1_000_000}
            step={0.01}
            required
            {...field("monthlyCost")}
          />
        </div>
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

export function PlanList({ settings: { currency } }: { settings: Settings }): ReactElement {
  const state = useQuery(Plans());
  const [draft, setDraft] = useDraft<TypedPlan>("plan");
  const add = (): void => setDraft({ id: newId(), name: "", booksAllowed: "3", monthlyCost: "0" });
  const edit = (plan: Plan): void =>
    setDraft({ ...plan, booksAllowed: `${plan.booksAllowed}`, monthlyCost: `${plan.monthlyCost / 100}` });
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
                detail={`${plural(plan.booksAllowed, "book")} at a time · ${formatCost(plan.monthlyCost, currency)}${plan.monthlyCost > 0 ? " a month" : ""}`}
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
          currency={currency}
          onChange={setDraft}
        />
      )}
    </Section>
  );
}
