import { UserPlus } from "lucide-react";
import { type ReactElement, useEffect, useState } from "react";
import type { Title } from "../../../../shared/library/catalogue.ts";
import { Badge, Button, LinkButton, List, Notice, Row, Skeleton } from "../../ui/index.ts";
import { BookCover } from "../books/book-cover.tsx";
import { useCatalogueSearch } from "../catalogue/use-catalogue-search.ts";
import { StateBadge } from "../loans/state-badge.tsx";
import { MemberForm } from "../members/member-form.tsx";
import { MemberRow } from "../members/member-row.tsx";
import { copiesOf, findBarcode, findMembers, nameOf, type Records } from "../staff/records.ts";
import { dotted } from "../staff/wording.ts";
import type { Desk } from "./use-desk.ts";

const MEMBERS_SHOWN = 5;
const TITLES_SHOWN = 8;
/** A scanner has pressed Enter before this, so its typing never flashes a list. */
const SETTLE_MS = 150;

interface FoundProps {
  text: string;
  desk: Desk;
  records: Records;
  onChosen(): void;
}

function useSettled(text: string): string {
  const [settled, setSettled] = useState(text);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(text), SETTLE_MS);
    return () => clearTimeout(timer);
  }, [text]);
  if (text === "" && settled !== "") setSettled("");
  return text && settled;
}

function CopyRows({
  title,
  records,
  onChoose,
}: {
  title: Title;
  records: Records;
  onChoose(barcode: string): void;
}): ReactElement {
  const cover = <BookCover book={title} />;
  // Those that are out of circulation come last. They stay, since a lost one may be the book in hand.
  const copies = copiesOf(records, title.id).sort((a, b) => Number(!!a.state) - Number(!!b.state));
  if (copies.length === 0) {
    const add = (
      <LinkButton small href={`/catalogue/${title.id}`}>
        Add a copy
      </LinkButton>
    );
    return (
      <Row leading={cover} title={title.title} detail={dotted(title.author, "No copies")} actions={add} />
    );
  }
  return (
    <>
      {copies.map((copy) => {
        const { barcode, state } = copy;
        const loan = records.loans.get(barcode);
        const choose = (
          <button type="button" className="record-link" onClick={() => onChoose(barcode)}>
            {title.title} <span className="visually-hidden">{barcode}</span>
          </button>
        );
        return (
          <Row
            key={barcode}
            className="row pressable"
            leading={cover}
            title={choose}
            detail={dotted(title.author, barcode)}
          >
            {loan && <Badge>With {nameOf(records, loan.memberId)}</Badge>}
            {!loan && !state && <Badge tone="good">In</Badge>}
            <StateBadge copy={copy} />
          </Row>
        );
      })}
    </>
  );
}

/** For a member with no card to hand, or a book with no label. Choosing one is the same as scanning it. */
export function FoundByName({ text: typed, desk, records, onChosen }: FoundProps): ReactElement | null {
  const text = useSettled(typed.trim());
  const found = useCatalogueSearch(text, TITLES_SHOWN);
  const [joining, setJoining] = useState(false);
  if (!text) return null;

  const members = findMembers(records, text);
  const byBarcode = records.titles.get(records.copies.get(findBarcode(records, text) ?? "")?.bookId ?? "");
  // A member's name is no slip, however like a title it is.
  const titles = byBarcode ? [byBarcode] : found.near && members.length > 0 ? [] : found.titles;
  const onlyNear = found.near && !byBarcode && members.length === 0;
  const serve = (memberId: string): void => {
    onChosen();
    desk.serve(memberId);
  };
  const scan = (barcode: string): void => {
    onChosen();
    desk.scan(barcode);
  };
  const join = (
    <Button small icon={UserPlus} onClick={() => setJoining(true)}>
      Add a member
    </Button>
  );
  return (
    <>
      {onlyNear && (
        <Notice tone="neutral" title={`Nothing matches “${text}”`} actions={!/\d/.test(text) && join}>
          The books below have a similar spelling.
        </Notice>
      )}
      {members.length + titles.length === 0 && found.preparing ? (
        <Skeleton rows={1} />
      ) : members.length + titles.length === 0 ? (
        <Notice tone="neutral" title={`Nothing matches “${text}”`} actions={!/\d/.test(text) && join}>
          Try the start of a name, a title or an author.
        </Notice>
      ) : (
        <List label="Matches">
          {members.slice(0, MEMBERS_SHOWN).map((member) => (
            <MemberRow key={member.id} member={member} records={records} onChoose={() => serve(member.id)} />
          ))}
          {titles.map((title) => (
            <CopyRows key={title.id} title={title} records={records} onChoose={scan} />
          ))}
        </List>
      )}
      {(members.length > MEMBERS_SHOWN || (titles.length > 0 && found.total > TITLES_SHOWN)) && (
        <p className="muted small">There are more. Keep typing to narrow them down.</p>
      )}
      {joining && (
        <MemberForm records={records} name={text} onSaved={serve} onClose={() => setJoining(false)} />
      )}
    </>
  );
}
