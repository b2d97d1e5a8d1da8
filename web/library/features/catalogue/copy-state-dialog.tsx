import "./copy-states.css";
import { History } from "lucide-react";
import { type ReactElement, useState } from "react";
import {
  COPY_NOTE_LIMIT,
  COPY_STATES,
  type Copy,
  type CopyState,
  SetCopyState,
} from "../../../../shared/library/copies.ts";
import { CheckIn } from "../../../../shared/library/loans.ts";
import { useClient } from "../../../bus/react/index.ts";
import { Button, Checkbox, Dialog, Form, Notice, SelectField, TextField, toast } from "../../ui/index.ts";
import { LatestLoans } from "../loans/loan-history.tsx";
import { holdsOn, nameOf, type Records, titleOfCopy } from "../staff/records.ts";
import { WithRecords } from "../staff/use-records.tsx";
import { DamagePhoto, type Photo } from "./damage-photo.tsx";
import { StateChoice, wordingOf } from "./state-choice.tsx";

interface CopyStateDialogProps {
  barcode: string;
  onClose(): void;
}

function StateForm({
  copy,
  records,
  onClose,
}: {
  copy: Copy;
  records: Records;
  onClose(): void;
}): ReactElement {
  const client = useClient();
  const { barcode } = copy;
  const [state, setState] = useState<CopyState | null | undefined>(copy.state);
  const [note, setNote] = useState(copy.note ?? "");
  const [photo, setPhoto] = useState<Photo>(copy.photo);
  const [isBack, setIsBack] = useState(true);
  const [holdId, setHoldId] = useState("");
  const [scaling, setScaling] = useState(false);
  const [saving, setSaving] = useState(false);
  const [showsLoans, setShowsLoans] = useState(false);
  const [fault, setFault] = useState<string>();
  const loan = records.loans.get(barcode);
  const fetched = loan || copy.state ? [] : holdsOn(records, copy.bookId).filter(({ picked }) => picked);
  const takesPhoto = !!state && (state !== "lost" || photo !== undefined);

  const save = async (): Promise<void> => {
    if (state === undefined || saving || scaling) return;
    setSaving(true);
    try {
      const details = state && {
        note,
        photo: photo instanceof Blob ? await client.attach(photo) : undefined,
        keepPhoto: typeof photo === "string",
        holdId: holdId || undefined,
      };
      const checkIn =
        loan && state && state !== "lost" && isBack ? [CheckIn({ barcode, loanId: loan.id })] : [];
      await client.send(...checkIn, SetCopyState({ barcode, state, loanId: loan?.id, ...details }));
      onClose();
      toast(`Copy ${barcode} is ${state ? "marked as " : ""}${wordingOf(state).phrase}.`);
    } catch (error) {
      setFault((error as Error).message);
      setSaving(false);
    }
  };

  return (
    <Form onSubmit={save}>
      <p>
        <strong>{titleOfCopy(records, barcode).title}</strong>
        {loan && `, with ${nameOf(records, loan.memberId)}`}
      </p>
      <StateChoice
        states={copy.state ? [null, ...COPY_STATES] : COPY_STATES}
        value={state}
        onChange={setState}
      />
      {loan && state === "lost" && (
        <Notice>This ends the loan and its reminders. The history keeps who had it.</Notice>
      )}
      {loan && state && state !== "lost" && (
        <Checkbox
          label="Check it in too"
          hint="Untick this if they still have it."
          checked={isBack}
          onChange={setIsBack}
        />
      )}
      {state && fetched.length > 0 && (
        <SelectField label="Was this copy waiting at the desk?" value={holdId} onChange={setHoldId}>
          <option value="">No</option>
          {fetched.map(({ id, memberId }) => (
            <option key={id} value={id}>
              Yes, for {nameOf(records, memberId)}
            </option>
          ))}
        </SelectField>
      )}
      {state && (
        <TextField
          label="Note"
          hint="Optional. Only staff see it. Leave out names, since it stays when a member is erased."
          maxLength={COPY_NOTE_LIMIT}
          value={note}
          onChange={setNote}
        />
      )}
      {takesPhoto && (
        <DamagePhoto photo={photo} onChange={setPhoto} scaling={scaling} onScaling={setScaling} />
      )}
      {showsLoans ? (
        <LatestLoans barcode={barcode} records={records} />
      ) : (
        <Button
          small
          variant="quiet"
          icon={History}
          className="show-more"
          onClick={() => setShowsLoans(true)}
        >
          Show who had it
        </Button>
      )}
      {fault && (
        <Notice tone="bad" title="That was not saved">
          {fault}
        </Notice>
      )}
      <div className="form-actions in-reach">
        <Button onClick={onClose}>Cancel</Button>
        <Button type="submit" variant="primary" busy={saving || scaling}>
          Save
        </Button>
      </div>
    </Form>
  );
}

/** Takes a copy out of circulation, or puts it back. Render it outside a loan's row, which goes when the loan ends. */
export function CopyStateDialog({ barcode, onClose }: CopyStateDialogProps): ReactElement {
  return (
    <Dialog title={`Mark copy ${barcode}`} onClose={onClose}>
      <WithRecords quiet>
        {(records) => {
          const copy = records.copies.get(barcode);
          if (copy) return <StateForm copy={copy} records={records} onClose={onClose} />;
          return (
            <Notice tone="warn">No copy in the catalogue has this barcode. Add it to its title first.</Notice>
          );
        }}
      </WithRecords>
    </Dialog>
  );
}
