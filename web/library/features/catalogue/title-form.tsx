import { type ReactElement, useState } from "react";
import type { Message } from "../../../../shared/bus/index.ts";
import {
  AddTitle,
  awaitsDetails,
  EditTitle,
  placeholderTitle,
  type Title,
  type TitleChanges,
} from "../../../../shared/library/catalogue.ts";
import { AddCopy } from "../../../../shared/library/copies.ts";
import { newId } from "../../../../shared/library/identifiers.ts";
import { Button, Dialog, Form, TextArea, TextField, useSend } from "../../ui/index.ts";
import { CodeField } from "../scanning/code-field.tsx";
import type { Records } from "../staff/records.ts";
import { useEdits } from "../staff/use-edits.ts";
import { chooseBarcode } from "./barcode-choice.ts";
import { fieldsOf, isbnIn, readFields } from "./title-fields.ts";

interface TitleFormProps {
  records: Records;
  /** With no id, it is what a new title starts as. */
  title: Partial<Title>;
  /** That of a new title's first copy. */
  barcode?: string;
  onSaved?(id: string): void;
  onClose(): void;
}

/** A new ISBN goes with its placeholder, which tells the server to drop whatever it has found for the old one. */
function editsOf(id: string, changes: TitleChanges, isWaiting: boolean): Message<"command">[] {
  const { isbn, ...rest } = changes;
  if (!isWaiting || !isbn) return [EditTitle({ id, changes })];
  const renumber = EditTitle({ id, changes: { isbn, title: placeholderTitle(isbn) } });
  return Object.keys(rest).length > 0 ? [renumber, EditTitle({ id, changes: rest })] : [renumber];
}

export function TitleForm({ records, title, barcode = "", onSaved, onClose }: TitleFormProps): ReactElement {
  const send = useSend();
  const isNew = title.id === undefined;
  const [id] = useState(() => title.id ?? newId());
  const [saving, setSaving] = useState(false);
  const edits = useEdits(`title.${title.id ?? "new"}`, { ...fieldsOf(title), barcode });
  const isWaiting = awaitsDetails({ title: "", ...title });
  const close = (): void => {
    edits.discard();
    onClose();
  };

  const save = async (): Promise<void> => {
    const typed = { ...(isNew ? edits.values : edits.changed) };
    const isbn = isbnIn(edits.values.isbn);
    if ((isNew || isWaiting) && edits.values.title.trim() === "") {
      // An ISBN stands in for the title until it has been looked up. With neither, the title is asked for.
      if (isbn && isWaiting) delete typed.title;
      else typed.title = isbn ? placeholderTitle(isbn) : "";
    }
    const { changes, faults } = readFields(typed);
    const copy = isNew ? chooseBarcode(edits.values.barcode, records) : undefined;
    if (saving || edits.refuse({ ...faults, barcode: copy?.fault })) return;
    const commands = copy
      ? [AddTitle({ id, title: "", ...changes }), AddCopy({ barcode: copy.barcode, bookId: id })]
      : editsOf(id, changes, isWaiting);
    setSaving(true);
    if (Object.keys(changes).length > 0 && !(await send(...commands))) return setSaving(false);
    close();
    onSaved?.(id);
  };

  return (
    <Dialog title={isNew ? "Add a title" : "Edit title"} onClose={close}>
      <Form onSubmit={save} noValidate autoComplete="off">
        <TextField
          label="Title"
          hint={
            (isNew || isWaiting) && records.settings.isbnLookup
              ? "Leave it empty to have it looked up by its ISBN."
              : undefined
          }
          data-autofocus
          {...edits.field("title")}
        />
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
        <TextArea
          label="Description"
          hint="A few lines that help a reader to choose it."
          dir="auto"
          rows={4}
          {...edits.field("description")}
        />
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
