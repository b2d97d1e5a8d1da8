import { type ReactElement, useState } from "react";
import * as v from "valibot";
import { newCardNumber, newId } from "../../../../shared/library/identifiers.ts";
import { AddMember, EditMember, type Member, MemberDetails } from "../../../../shared/library/members.ts";
import { Button, Dialog, Form, plural, SelectField, TextField, useSend } from "../../ui/index.ts";
import { CodeField } from "../scanning/code-field.tsx";
import { type Records, whyTaken } from "../staff/records.ts";
import { faultsOf, useEdits } from "../staff/use-edits.ts";

interface MemberFormProps {
  records: Records;
  /** With none, it adds one. */
  member?: Member;
  /** What a new member's name starts as. */
  name?: string;
  onSaved?(memberId: string): void;
  onClose(): void;
}

export function MemberForm({ records, member, name = "", onSaved, onClose }: MemberFormProps): ReactElement {
  const send = useSend();
  const [id] = useState(() => member?.id ?? newId());
  const [saving, setSaving] = useState(false);
  const edits = useEdits(`member.${member?.id ?? "new"}`, {
    name: member?.name ?? name,
    email: member?.email ?? "",
    card: member?.card ?? "",
    planId: member?.planId ?? records.settings.defaultPlanId,
  });
  const close = (): void => {
    edits.discard();
    onClose();
  };

  const save = async (): Promise<void> => {
    const typed = member
      ? edits.changed
      : { ...edits.values, card: edits.values.card.trim() || newCardNumber() };
    const parsed = v.safeParse(v.partial(MemberDetails), typed);
    const taken = typed.card && whyTaken(records, typed.card.trim(), id);
    if (saving || edits.refuse({ card: taken, ...faultsOf(parsed.issues) }) || !parsed.success) return;
    const changes = parsed.output;
    const command = member ? EditMember({ id, changes }) : AddMember({ id, ...edits.values, ...changes });
    setSaving(true);
    if (Object.keys(changes).length > 0 && !(await send(command))) return setSaving(false);
    close();
    onSaved?.(id);
  };

  return (
    <Dialog title={member ? "Edit member" : "Add a member"} onClose={close}>
      <Form onSubmit={save} noValidate>
        <TextField
          label="Name"
          autoComplete="off"
          autoCapitalize="words"
          data-autofocus
          {...edits.field("name")}
        />
        <TextField label="Email (optional)" type="email" autoComplete="off" {...edits.field("email")} />
        <SelectField label="Plan" {...edits.field("planId")}>
          {records.plans.map((plan) => (
            <option key={plan.id} value={plan.id}>
              {plan.name}, {plural(plan.booksAllowed, "book")} at a time
            </option>
          ))}
        </SelectField>
        <CodeField
          label="Card number"
          hint={
            member
              ? "For a lost card, scan or type the new one."
              : "Scan a card, or leave it empty for a new number."
          }
          {...edits.field("card")}
        />
        <div className="form-actions">
          <Button onClick={close}>Cancel</Button>
          <Button type="submit" variant="primary">
            {member ? "Save" : "Add member"}
          </Button>
        </div>
      </Form>
    </Dialog>
  );
}
