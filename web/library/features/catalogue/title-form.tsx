import { type ReactElement, useState } from "react";
import { AddTitle, EditTitle, type Title } from "../../../../shared/library/catalogue.ts";
import { AddCopy } from "../../../../shared/library/copies.ts";
import { newId } from "../../../../shared/library/identifiers.ts";
import { Button, Dialog, Form, TextField, useSend } from "../../ui/index.ts";
import { CodeField } from "../scanning/code-field.tsx";
import type { Records } from "../staff/records.ts";
import { useEdits } from "../staff/use-edits.ts";
import { chooseBarcode } from "./barcode-choice.ts";
import { fieldsOf, readFields } from "./title-fields.ts";

interface TitleFormProps {
  records: Records;
  /** With no id, it is what a new title starts as. */
  title: Partial<Title>;
  /** That of a new title's first copy. */
  barcode?: string;
  onSaved?(id: string): void;
  onClose(): void;
}

export function TitleForm({ records, title, barcode = "", onSaved, onClose }: TitleFormProps): ReactElement {
  const send = useSend();
  const isNew = title.id === undefined;
  const [id] = useState(() => title.id ?? newId());
  const [saving, setSaving] = useState(false);
  const edits = useEdits(`title.${title.id ?? "new"}`, { ...fieldsOf(title), barcode });
  const close = (): void => {
    edits.discard();
    onClose();
  };

  const save = async (): Promise<void> => {
    const { changes, faults } = readFields(isNew ? edits.values : edits.changed);
    const copy = isNew ? chooseBarcode(edits.values.barcode, records) : undefined;
    if (saving || edits.refuse({ ...faults, barcode: copy?.fault })) return;
    const commands = copy
      ? [AddTitle({ id, title: "", ...changes }), AddCopy({ barcode: copy.barcode, bookId: id })]
      : [EditTitle({ id, changes })];
    setSaving(true);
    if (Object.keys(changes).length > 0 && !(await send(...commands))) return setSaving(false);
    close();
    onSaved?.(id);
  };

  return (
    <Dialog title={isNew ? "Add a title" : "Edit title"} onClose={close}>
      <Form onSubmit={save} noValidate autoComplete="off">
        <TextField label="Title" data-autofocus {...edits.field("title")} />
        <TextField label="Author" hint="Put a semicolon between several." {...edits.field("author")} />
        <div className="field-pair">
          <TextField label="Year" {...edits.field("year")} />
          <TextField label="Shelf" {...edits.field("shelf")} />
        </div>
        <CodeField label="ISBN" {...edits.field("isbn")} />
        <TextField label="Publisher" {...edits.field("publisher")} />
        <TextField label="Subjects" hint="Such as: Poetry; Sea stories" {...edits.field("subjects")} />
        {isNew && (
          <CodeField
            label="Barcode of the first copy"
            hint="Scan its label, or leave it empty for a new number."
            {...edits.field("barcode")}
          />
        )}
        <div className="form-actions in-reach">
          <Button onClick={close}>Cancel</Button>
          <Button type="submit" variant="primary">
            {isNew ? "Add title" : "Save"}
          </Button>
        </div>
      </Form>
    </Dialog>
  );
}
