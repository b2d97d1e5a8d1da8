import { BookDashed, Pencil, Trash2 } from "lucide-react";
import { type ReactElement, useState } from "react";
import { useLocation } from "wouter";
import { awaitsDetails, Catalogue, RemoveTitle, type Title } from "../../../../shared/library/catalogue.ts";
import { useRow } from "../../../bus/react/index.ts";
import { Button, ConfirmDialog, EmptyState, Facts, Page, plural, toast, useSend } from "../../ui/index.ts";
import { BookCover } from "../books/book-cover.tsx";
import { TitleLine } from "../holds/waiting-lists.tsx";
import { BackLink } from "../staff/links.tsx";
import { copiesOf, type Records } from "../staff/records.ts";
import { WithRecords } from "../staff/use-records.tsx";
import { useCan } from "../viewer.ts";
import { CopyList } from "./copy-list.tsx";
import { CoverEditor } from "./cover-editor.tsx";
import { LookupNotice } from "./lookup-status.tsx";
import { TitleForm } from "./title-form.tsx";

function TitleDetails({ title, records }: { title: Title; records: Records }): ReactElement {
  const send = useSend();
  const [, navigate] = useLocation();
  const [dialog, setDialog] = useState<"edit" | "remove">();
  const close = (): void => setDialog(undefined);
  const { id, author, year, shelf, isbn, publisher, subjects, description } = title;
  const copies = copiesOf(records, id).length;
  const out = copiesOf(records, id).filter(({ barcode }) => records.loans.has(barcode)).length;
  const facts = {
    Author: author || "Not known",
    ...(year !== undefined && { Year: year < 0 ? `${-year} BC` : year }),
    ...(shelf && { Shelf: shelf }),
    ...(isbn && { ISBN: isbn }),
    ...(publisher && { Publisher: publisher }),
    ...(subjects && { Subjects: subjects.join("; ") }),
  };

  const askToRemove = (): void => {
    if (out === 0) setDialog("remove");
    else toast(`${plural(out, "copy is", "copies are")} on loan. Check in first, then remove the title.`);
  };
  const remove = async (): Promise<void> => {
    if (!(await send(RemoveTitle({ id })))) return;
    toast(`${title.title} was removed.`);
    navigate("/catalogue", { replace: true });
  };

  return (
    <>
      {awaitsDetails(title) && (
        <LookupNotice title={title} records={records} onEdit={() => setDialog("edit")} />
      )}
      <div className="card stack">
        <div className="record-facts">
          <BookCover book={title} size="medium" />
          <Facts facts={facts} />
        </div>
        {description && (
          <p className="book-description" dir="auto">
            {description}
          </p>
        )}
        <div className="cluster">
          <Button small icon={Pencil} onClick={() => setDialog("edit")}>
            Edit
          </Button>
          {useCan("catalogue/remove") && (
            <Button small variant="danger" icon={Trash2} onClick={askToRemove}>
              Remove title
            </Button>
          )}
        </div>
        <CoverEditor key={id} title={title} />
      </div>
      <CopyList title={title} records={records} />
      <TitleLine title={title} records={records} />
      {dialog === "edit" && <TitleForm records={records} title={title} onClose={close} />}
      {dialog === "remove" && (
        <ConfirmDialog title="Remove this title?" confirm="Remove" danger onConfirm={remove} onClose={close}>
          <p>
            {title.title} leaves the catalogue and every member's queue, with its{" "}
            {plural(copies, "copy", "copies")}.
          </p>
        </ConfirmDialog>
      )}
    </>
  );
}

export function TitlePage({ id }: { id: string }): ReactElement {
  const title = useRow(Catalogue, id).row;
  return (
    <Page title={title?.title ?? "Title"} lead={<BackLink href="/catalogue">All titles</BackLink>}>
      <WithRecords>
        {(records) =>
          title ? (
            <TitleDetails title={title} records={records} />
          ) : (
            <EmptyState icon={BookDashed} title="There is no such title">
              It may have been removed, or added on a device that has not been online since.
            </EmptyState>
          )
        }
      </WithRecords>
    </Page>
  );
}
