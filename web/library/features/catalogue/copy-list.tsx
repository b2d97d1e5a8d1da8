import { Barcode, Plus, Printer, Trash2 } from "lucide-react";
import { type ReactElement, useState } from "react";
import type { Title } from "../../../../shared/library/catalogue.ts";
import { AddCopy, type Copy, RemoveCopy, SetCopyState } from "../../../../shared/library/copies.ts";
import {
  Badge,
  Button,
  Dialog,
  EmptyState,
  IconButton,
  LinkButton,
  List,
  Notice,
  passFocusOn,
  Row,
  Section,
  toast,
  useSend,
} from "../../ui/index.ts";
import { DueBadge } from "../loans/loan-row.tsx";
import { ScanField } from "../scanning/scan-field.tsx";
import { MemberLink } from "../staff/links.tsx";
import { copiesOf, type Records, remainingCopiesOf } from "../staff/records.ts";
import { chooseBarcode } from "./barcode-choice.ts";
import { CopyStateDialog } from "./copy-state-dialog.tsx";
import { StateBadges } from "./marked-copies.tsx";

interface CopiesProps {
  title: Title;
  records: Records;
}

function AddCopyDialog({ title, records, onClose }: CopiesProps & { onClose(): void }): ReactElement {
  const send = useSend();
  const [text, setText] = useState("");
  const [fault, setFault] = useState<string>();
  const add = async (typed: string): Promise<void> => {
    const { barcode, fault } = chooseBarcode(typed, records);
    setFault(fault);
    if (fault) return;
    onClose();
    if (await send(AddCopy({ barcode, bookId: title.id }))) toast(`Copy ${barcode} was added.`);
  };
  return (
    <Dialog title="Add a copy" onClose={onClose}>
      <p>Scan its label. If it has none, the copy gets a new number for you to print.</p>
      <ScanField label="Barcode" value={text} onChange={setText} onScan={add} />
      {fault && <Notice tone="bad">{fault}</Notice>}
      <div className="form-actions">
        <Button variant="primary" onClick={() => add(text)}>
          {text.trim() ? "Add copy" : "Add with a new number"}
        </Button>
      </div>
    </Dialog>
  );
}

function CopyRow({ copy, records, onMark }: { copy: Copy; records: Records; onMark(): void }): ReactElement {
  const send = useSend();
  const { barcode, bookId, state, note } = copy;
  const loan = records.loans.get(barcode);
  const remove = async (button: HTMLElement): Promise<void> => {
    passFocusOn(button);
    const marking = state ? [SetCopyState({ barcode, state, note })] : [];
    const undo = { label: "Undo", run: () => send(AddCopy({ barcode, bookId }), ...marking) };
    if (await send(RemoveCopy({ barcode, bookId })))
      toast(`Copy ${barcode} was removed${copy.photo ? ", and its photo deleted" : ""}.`, { action: undo });
  };
  const detail = (loan || note) && (
    <>
      {loan && (
        <p>
          With <MemberLink records={records} id={loan.memberId} />
        </p>
      )}
      {note}
    </>
  );
  const actions = (
    <>
      <Button small aria-label={`Mark copy ${barcode}`} onClick={onMark}>
        Mark…
      </Button>
      {!loan && (
        <IconButton
          icon={Trash2}
          label={`Remove copy ${barcode}`}
          onClick={(event) => remove(event.currentTarget)}
        />
      )}
    </>
  );
  return (
    <Row title={<span className="code">{barcode}</span>} detail={detail} actions={actions}>
      <StateBadges copy={copy} records={records} />
      {loan ? <DueBadge loan={loan} records={records} /> : !state && <Badge tone="good">In</Badge>}
    </Row>
  );
}

export function CopyList({ title, records }: CopiesProps): ReactElement {
  const [adding, setAdding] = useState(false);
  const copies = copiesOf(records, title.id);
  const [marking, setMarking] = useState<string>();
  const actions = (
    <>
      {remainingCopiesOf(records, title.id).length > 0 && (
        <LinkButton small icon={Printer} href={`/labels?title=${title.id}`}>
          Print labels
        </LinkButton>
      )}
      <Button small icon={Plus} aria-label="Add a copy" onClick={() => setAdding(true)}>
        Add
      </Button>
    </>
  );
  return (
    <Section title="Copies" actions={actions}>
      {copies.length === 0 ? (
        <EmptyState icon={Barcode} title="No copies">
          Members can find this title, but it cannot be lent until it has a copy.
        </EmptyState>
      ) : (
        <List label="Copies">
          {copies.map((copy) => (
            <CopyRow
              key={copy.barcode}
              copy={copy}
              records={records}
              onMark={() => setMarking(copy.barcode)}
            />
          ))}
        </List>
      )}
      {adding && <AddCopyDialog title={title} records={records} onClose={() => setAdding(false)} />}
      {marking && <CopyStateDialog barcode={marking} onClose={() => setMarking(undefined)} />}
    </Section>
  );
}
