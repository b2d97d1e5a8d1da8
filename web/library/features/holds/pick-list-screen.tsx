import { BookCheck } from "lucide-react";
import { type ReactElement, useState } from "react";
import { CancelHold, type Hold, PickHold } from "../../../../shared/library/holds.ts";
import { useCommand } from "../../../bus/react/index.ts";
import {
  ago,
  Badge,
  Button,
  ConfirmDialog,
  EmptyState,
  formatDay,
  List,
  Page,
  passFocusOn,
  Row,
  Section,
  toast,
  useNow,
  useSend,
} from "../../ui/index.ts";
import { BookCover } from "../books/book-cover.tsx";
import { COPY_STATE_WORDING } from "../catalogue/copy-states.ts";
import { ScanField } from "../scanning/scan-field.tsx";
import { signal } from "../scanning/signal.ts";
import { MemberLink, TitleLink } from "../staff/links.tsx";
import {
  copiesIn,
  findBarcode,
  holdsOn,
  inTextOrder,
  nameOf,
  type Records,
  titleOfCopy,
} from "../staff/records.ts";
import { WithRecords } from "../staff/use-records.tsx";
import { ContactBadge } from "./contact-badge.tsx";
import { MissingBookDialog } from "./missing-book-dialog.tsx";
import { usePickHold } from "./use-pick-hold.ts";

interface HoldRowProps {
  hold: Hold;
  records: Records;
  onPick(hold: Hold): void;
  onMissing(hold: Hold): void;
}

/** A hold does not run out before it is fetched, so one that has waited this long is pointed out. */
const LONG_WAIT_MS = 2 * 86_400_000;

function HoldAge({ hold }: { hold: Hold }): ReactElement | null {
  const now = useNow();
  const { changes } = useCommand(PickHold);
  if (!hold.picked) {
    return now - hold.placedAt < LONG_WAIT_MS ? null : (
      <Badge tone="warn">Listed {ago(hold.placedAt, now)}</Badge>
    );
  }
  // The library sets the last day when it hears of the fetching.
  const isUnheard = changes.some(({ input, status }) => input.id === hold.id && status === "waiting");
  return <Badge>{isUnheard ? "Member not told yet" : `Kept until ${formatDay(hold.collectBy)}`}</Badge>;
}

function HoldRow({ hold, records, onPick, onMissing }: HoldRowProps): ReactElement {
  const send = useSend();
  const [cancelling, setCancelling] = useState(false);
  const title = records.titles.get(hold.bookId) ?? {
    title: "A title that is not on this device",
    author: "",
  };
  const member = records.members.get(hold.memberId);
  const isIn = copiesIn(records, hold.bookId).length > 0;
  const fetched = (
    <Button
      small
      aria-label={`Fetched ${title.title}`}
      onClick={(event) => {
        passFocusOn(event.currentTarget);
        onPick(hold);
      }}
    >
      Fetched
    </Button>
  );
  return (
    <Row
      className="row two-actions"
      leading={<BookCover book={title} />}
      title={<TitleLink title={title} />}
      detail={
        <>
          {!hold.picked && <p>{title.author}</p>}
          For <MemberLink records={records} id={hold.memberId} />
        </>
      }
      actions={
        <>
          {!hold.picked && fetched}
          <Button
            small
            variant="quiet"
            aria-label={`End hold on ${title.title}`}
            onClick={() => setCancelling(true)}
          >
            End hold
          </Button>
          {cancelling && (
            <ConfirmDialog
              title="End this hold?"
              confirm="End the hold"
              danger
              onClose={() => setCancelling(false)}
              onConfirm={() => send(CancelHold({ id: hold.id }))}
            >
              <p>
                {title.title} comes off the queue of {nameOf(records, hold.memberId)},{" "}
                {member?.hasAccount ? "who is told" : "whom you will have to tell"}. It passes to whoever is
                next.
              </p>
            </ConfirmDialog>
          )}
        </>
      }
    >
      {!hold.picked && "shelf" in title && <Badge tone="info">Shelf: {title.shelf}</Badge>}
      <HoldAge hold={hold} />
      {member && <ContactBadge member={member} />}
      {!isIn && <Badge tone="warn">No copy is in</Badge>}
      {isIn && !hold.picked && (
        <Button
          small
          variant="quiet"
          className="inline-action"
          aria-label={`Cannot find ${title.title}`}
          onClick={() => onMissing(hold)}
        >
          Cannot find it
        </Button>
      )}
    </Row>
  );
}

function PickList({ records }: { records: Records }): ReactElement {
  const pick = usePickHold(records);
  const [text, setText] = useState("");
  const [missingId, setMissingId] = useState<string>();
  const placeOf = ({ bookId }: Hold): string => {
    const title = records.titles.get(bookId);
    return `${title?.shelf ?? ""} ${title?.title}`;
  };
  const holds = [...records.holds.values()];
  const toFetch = holds.filter(({ picked }) => !picked).sort((a, b) => inTextOrder(placeOf(a), placeOf(b)));
  const waiting = holds
    .filter(({ picked }) => picked)
    .sort((a, b) => inTextOrder(nameOf(records, a.memberId), nameOf(records, b.memberId)));

  const scan = (code: string): void => {
    setText("");
    const barcode = findBarcode(records, code) ?? code;
    const title = titleOfCopy(records, barcode);
    const state = records.copies.get(barcode)?.state;
    const hold = holdsOn(records, title.id).find(({ picked }) => !picked);
    if (hold && !state) return void pick(hold);
    signal("look");
    const why = state
      ? `This copy of ${title.title} is marked as ${COPY_STATE_WORDING[state].phrase}, so it is kept for nobody. Check it in at the desk.`
      : `${title.title} is not one to fetch.`;
    toast(why, { tone: "bad" });
  };
  const rowOf = (hold: Hold): ReactElement => (
    <HoldRow
      key={hold.id}
      hold={hold}
      records={records}
      onPick={pick}
      onMissing={({ bookId }) => setMissingId(bookId)}
    />
  );

  return (
    <>
      <Section title="To fetch" lead={toFetch.length > 0 && "In shelf order. Any copy will do."}>
        {toFetch.length === 0 ? (
          <EmptyState icon={BookCheck} title="Nothing to fetch">
            A book comes here when it is in, and a member who queued it has room for it.
          </EmptyState>
        ) : (
          <>
            <ScanField label="Scan a book you fetched" value={text} onChange={setText} onScan={scan} />
            <List label="To fetch">{toFetch.map(rowOf)}</List>
          </>
        )}
      </Section>
      {waiting.length > 0 && (
        <Section title="Waiting at the desk" lead="Check them out as usual when their members come.">
          <List label="Waiting at the desk">{waiting.map(rowOf)}</List>
        </Section>
      )}
      {missingId && (
        <MissingBookDialog bookId={missingId} records={records} onClose={() => setMissingId(undefined)} />
      )}
    </>
  );
}

export default function PickListScreen(): ReactElement {
  return (
    <Page title="Pick list">
      <WithRecords>{(records) => <PickList records={records} />}</WithRecords>
    </Page>
  );
}
