import "./members.css";
import { type ReactElement, useId, useRef, useState } from "react";
import * as v from "valibot";
import { newCardNumber, newId } from "../../../../shared/library/identifiers.ts";
import { AddMember, EditMember, type Member, MemberDetails } from "../../../../shared/library/members.ts";
import {
  Button,
  Checkbox,
  Dialog,
  Form,
  plural,
  SelectField,
  TextArea,
  TextField,
  useSend,
} from "../../ui/index.ts";
import { useSendsEmail } from "../email/use-sends-email.ts";
import { CodeField } from "../scanning/code-field.tsx";
import { type Records, whyTaken } from "../staff/records.ts";
import { faultsOf, useEdits } from "../staff/use-edits.ts";
import { groupsIn, spellGroup } from "./groups.ts";

interface MemberFormProps {
  records: Records;
  /** With none, it adds one. */
  member?: Member;
  /** What a new member's name starts as. */
  name?: string;
  onSaved?(memberId: string): void;
  onClose(): void;
}

/** Behind "More details" for a new member, who most often needs none of them. */
const FOLDED = ["phone", "expiresOn", "note", "suspended", "remindersOff"];

export function MemberForm({ records, member, name = "", onSaved, onClose }: MemberFormProps): ReactElement {
  const send = useSend();
  const [id] = useState(() => member?.id ?? newId());
  const [saving, setSaving] = useState(false);
  const sendsEmail = useSendsEmail();
  const groupList = useId();
  const more = useRef<HTMLDetailsElement>(null);
  const lastDay = useRef<HTMLInputElement>(null);
  // In the order of the form, whose first field at fault takes the focus.
  const edits = useEdits(`member.${member?.id ?? "new"}`, {
    name: member?.name ?? name,
    group: member?.group ?? "",
    card: member?.card ?? "",
    email: member?.email ?? "",
    planId: member?.planId ?? records.settings.defaultPlanId,
    phone: member?.phone ?? "",
    expiresOn: member?.expiresOn ?? "",
    note: member?.note ?? "",
    suspended: member?.suspended ? "yes" : "",
    remindersOff: member?.remindersOff ? "yes" : "",
  });
  const [startsOpen] = useState(() => !!member || FOLDED.some((field) => field in edits.changed));
  const close = (): void => {
    edits.discard();
    onClose();
  };

  const save = async (): Promise<void> => {
    const { suspended, remindersOff, ...typed } = member
      ? edits.changed
      : { ...edits.values, card: edits.values.card.trim() || newCardNumber() };
    if (typed.group) typed.group = spellGroup(records, typed.group.trim());
    const details = {
      ...typed,
      ...(suspended !== undefined && { suspended: suspended === "yes" }),
      ...(remindersOff !== undefined && { remindersOff: remindersOff === "yes" }),
    };
    const parsed = v.safeParse(v.partial(MemberDetails), details);
    const faults: Record<string, string | undefined> = {
      card: typed.card && whyTaken(records, typed.card.trim(), id),
      // A day that is half typed reads as none.
      expiresOn: lastDay.current?.validity.badInput ? "Finish the day, or clear it." : undefined,
      ...faultsOf(parsed.issues),
    };
    if (more.current && FOLDED.some((field) => faults[field])) more.current.open = true;
    if (saving || edits.refuse(faults) || !parsed.success) return;
    const changes = parsed.output;
    const command = member
      ? EditMember({ id, changes })
      : AddMember({ id, ...edits.values, suspended: false, remindersOff: false, ...changes });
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
        <TextField
          label="Group or class (optional)"
          autoComplete="off"
          list={groupList}
          {...edits.field("group")}
        />
        <datalist id={groupList}>
          {groupsIn(records).map((group) => (
            <option key={group} value={group} />
          ))}
        </datalist>
        <CodeField
          label="Card number"
          hint={
            member
              ? "For a lost card, scan or type the new one."
              : "Scan a card, or leave it empty for a new number."
          }
          {...edits.field("card")}
        />
        <TextField label="Email (optional)" type="email" autoComplete="off" {...edits.field("email")} />
        <SelectField label="Plan" {...edits.field("planId")}>
          {records.plans.map((plan) => (
            <option key={plan.id} value={plan.id}>
              {plan.name}, {plural(plan.booksAllowed, "book")} at a time
            </option>
          ))}
        </SelectField>
        <details ref={more} className="more-details" open={startsOpen}>
          <summary>More details</summary>
          <div className="stack">
            <div className="field-pair">
              <TextField label="Phone" type="tel" autoComplete="off" {...edits.field("phone")} />
              <TextField
                ref={lastDay}
                label="Member until"
                type="date"
                max="9999-12-31"
                hint="Empty if it has no end."
                {...edits.field("expiresOn")}
              />
            </div>
            <TextArea
              label="Note for staff"
              hint="Shown at the desk. The member sees it only if they download their data."
              {...edits.field("note")}
            />
            {sendsEmail && (
              <Checkbox
                label="Reminders by email"
                hint="When a book is ready to collect, due soon or overdue."
                checked={edits.values.remindersOff !== "yes"}
                onChange={(checked) => edits.field("remindersOff").onChange(checked ? "" : "yes")}
              />
            )}
            <Checkbox
              label="Suspended"
              hint="The desk warns before lending. They get no holds, and cannot renew."
              checked={edits.values.suspended === "yes"}
              onChange={(checked) => edits.field("suspended").onChange(checked ? "yes" : "")}
            />
          </div>
        </details>
        <div className="form-actions in-reach">
          <Button onClick={close}>Cancel</Button>
          <Button type="submit" variant="primary">
            {member ? "Save" : "Add member"}
          </Button>
        </div>
      </Form>
    </Dialog>
  );
}
