import { type ReactElement, useState } from "react";
import type { Title } from "../../../../shared/library/catalogue.ts";
import type { Member } from "../../../../shared/library/members.ts";
import { Badge, List, Row, Skeleton } from "../../ui/index.ts";
import { BookCover } from "../books/book-cover.tsx";
import { useCatalogueSearch } from "../catalogue/use-catalogue-search.ts";
import { MemberRow } from "../members/member-row.tsx";
import { ScanField } from "../scanning/scan-field.tsx";
import {
  copiesIn,
  findBarcode,
  findCard,
  findMembers,
  type Records,
  remainingCopiesOf,
} from "../staff/records.ts";

const MOST_OFFERED = 6;

interface ChooserProps<Chosen> {
  records: Records;
  onChoose(chosen: Chosen): void;
}

export function ChooseMember({ records, onChoose }: ChooserProps<Member>): ReactElement {
  const [text, setText] = useState("");
  const found = text.trim() ? findMembers(records, text) : [];
  const scan = (code: string): void => {
    const member = findCard(records, code) ?? (found.length === 1 ? found[0] : undefined);
    if (member) onChoose(member);
    else setText(code);
  };
  return (
    <>
      <ScanField label="Name or card" value={text} onChange={setText} onScan={scan} />
      {found.length > 0 ? (
        <List label="Matching members">
          {found.slice(0, MOST_OFFERED).map((member) => (
            <MemberRow key={member.id} member={member} records={records} onChoose={() => onChoose(member)} />
          ))}
        </List>
      ) : (
        <p className="muted" role="status">
          {text.trim() ? "No member matches." : "Scan their card, or type their name."}
        </p>
      )}
    </>
  );
}

export function ChooseTitle({ records, onChoose }: ChooserProps<Title>): ReactElement {
  const [text, setText] = useState("");
  const { titles, near, preparing } = useCatalogueSearch(text, MOST_OFFERED);
  const found = text.trim() ? titles : [];
  const scan = (code: string): void => {
    const bookId = records.copies.get(findBarcode(records, code) ?? "")?.bookId;
    const title = records.titles.get(bookId ?? "") ?? (found.length === 1 && !near ? found[0] : undefined);
    if (title) onChoose(title);
    else setText(code);
  };
  const rowOf = (title: Title): ReactElement => (
    <Row
      key={title.id}
      className="row pressable"
      leading={<BookCover book={title} />}
      title={
        <button type="button" className="record-link" onClick={() => onChoose(title)}>
          {title.title}
        </button>
      }
      detail={title.author}
      actions={
        <Badge>
          {copiesIn(records, title.id).length} of {remainingCopiesOf(records, title.id).length} in
        </Badge>
      }
    />
  );
  return (
    <>
      <ScanField label="Title, author or barcode" value={text} onChange={setText} onScan={scan} />
      {near && <p className="muted small">No exact match. These titles have a similar spelling.</p>}
      {found.length > 0 ? (
        <List label="Matching titles">{found.map(rowOf)}</List>
      ) : preparing && text.trim() ? (
        <Skeleton rows={1} />
      ) : (
        <p className="muted" role="status">
          {text.trim() ? "No title matches." : "Find the book that they want."}
        </p>
      )}
    </>
  );
}
