import { Barcode, Plus, Printer, Trash2 } from "lucide-react";
import { type ReactElement, useState } from "react";
import type { Title } from "../../../../shared/library/catalogue.ts";
import { AddCopy, RemoveCopy } from "../../../../shared/library/copies.ts";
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
import { copiesOf, holdsOn, nameOf, type Records } from "../staff/records.ts";
import { chooseBarcode } from "./barcode-choice.ts";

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

function CopyRow({ barcode, title, records }: CopiesProps & { barcode: string }): ReactElement {
  const send = useSend();
  const loan = records.loans.get(barcode);
  const name = <span className="code">{barcode}</span>;
  if (loan) {
    const borrower = (
      <>
        With <MemberLink records={records} id={loan.memberId} />
      </>
    );
    return <Row title={name} detail={borrower} actions={<DueBadge loan={loan} records={records} />} />;
  }
  const remove = async (button: HTMLElement): Promise<void> => {
    passFocusOn(button);
    const undo = { label: "Undo", run: () => send(AddCopy({ barcode, bookId: title.id })) };
    if (await send(RemoveCopy({ barcode, bookId: title.id })))
      toast(`Copy ${barcode} was removed.`, { action: undo });
  };
  const actions = (
    <>
      <Badge tone="good">In</Badge>
      <IconButton
        icon={Trash2}
        label={`Remove copy ${barcode}`}
        onClick={(event) => remove(event.currentTarget)}
      />
    </>
  );
  return <Row title={name} actions={actions} />;
}

export function CopyList({ title, records }: CopiesProps): ReactElement {
  const [adding, setAdding] = useState(false);
  const copies = copiesOf(records, title.id);
  const keptFor = holdsOn(records, title.id).map(({ memberId }) => nameOf(records, memberId));
  const actions = (
    <>
      {copies.length > 0 && (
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
      {keptFor.length > 0 && <Notice>Being kept for {new Intl.ListFormat("en").format(keptFor)}.</Notice>}
      {copies.length === 0 ? (
        <EmptyState icon={Barcode} title="No copies">
          Members can find this title, but it cannot be lent until it has a copy.
        </EmptyState>
      ) : (
        <List label="Copies">
          {copies.map(({ barcode }) => (
            <CopyRow key={barcode} barcode={barcode} title={title} records={records} />
          ))}
        </List>
      )}
      {adding && <AddCopyDialog title={title} records={records} onClose={() => setAdding(false)} />}
    </Section>
  );
}
