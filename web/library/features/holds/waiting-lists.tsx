import { Plus, X } from "lucide-react";
import { type ReactElement, type ReactNode, useState } from "react";
import type { Title } from "../../../../shared/library/catalogue.ts";
import { Queues, TakeBackHold } from "../../../../shared/library/holds.ts";
import type { Member } from "../../../../shared/library/members.ts";
import { Badge, Button, ConfirmDialog, IconButton, List, Row, Section, useSend } from "../../ui/index.ts";
import { BookCover } from "../books/book-cover.tsx";
import { MemberLink, TitleLink } from "../staff/links.tsx";
import type { Records } from "../staff/records.ts";
import { ShowMore, usePaging } from "../staff/show-more.tsx";
import { useToday } from "../staff/use-records.tsx";
import { dotted, formatLibraryDay } from "../staff/wording.ts";
import { useTable } from "../use-table.ts";
import { ContactBadge } from "./contact-badge.tsx";
import { holdFor, lineFor, type Obstacle, obstacleTo, type Wait } from "./line.ts";
import { PlaceHoldDialog } from "./place-hold-dialog.tsx";

const OBSTACLES: Record<Obstacle, string> = {
  "no-copy": "No copy left",
  suspended: "Suspended",
  expired: "Membership ended",
  "has-it": "Has a copy now",
  "at-limit": "At their limit",
};

interface WaitRowProps {
  wait: Wait;
  /** What the row is headed by: the page is about the other. */
  shows: "member" | "title";
  records: Records;
}

function WaitRow({ wait, shows, records }: WaitRowProps): ReactElement | null {
  const send = useSend();
  const today = useToday(records);
  const { rows: queues } = useTable(Queues);
  const [confirming, setConfirming] = useState(false);
  const { memberId, bookId, since } = wait;
  const [member, title] = [records.members.get(memberId), records.titles.get(bookId)];
  if (!member || !title) return null;
  const hold = holdFor(records, wait);
  const obstacle = obstacleTo(records, member, bookId, today);
  const place = lineFor(queues, bookId).findIndex((each) => each.memberId === memberId) + 1;
  const takeBack = (): void => {
    setConfirming(false);
    void send(TakeBackHold({ memberId, bookId, holdId: hold?.id }));
  };
  const actions = (
    <>
      <IconButton
        icon={X}
        label={`Take ${member.name} out of the line for ${title.title}`}
        onClick={() => setConfirming(true)}
      />
      {confirming && (
        <ConfirmDialog
          title="Take back this hold?"
          confirm="Take it back"
          danger
          onConfirm={takeBack}
          onClose={() => setConfirming(false)}
        >
          <p>
            {member.name} loses their place in the line for {title.title}.
          </p>
        </ConfirmDialog>
      )}
    </>
  );
  return (
    <Row
      leading={shows === "title" && <BookCover book={title} />}
      title={shows === "title" ? <TitleLink title={title} /> : <MemberLink records={records} id={memberId} />}
      detail={dotted(
        !hold && `Number ${place} in line`,
        `Asked ${formatLibraryDay(since, records)}`.replaceAll(" ", "\u00a0"),
      )}
      actions={actions}
    >
      {hold ? (
        <Badge tone={hold.picked ? "good" : "info"}>{hold.picked ? "At the desk" : "On the pick list"}</Badge>
      ) : (
        obstacle && <Badge tone="warn">{OBSTACLES[obstacle]}</Badge>
      )}
      {shows === "member" && <ContactBadge member={member} />}
    </Row>
  );
}

interface WaitsProps {
  heading: string;
  waits: Wait[];
  ifNone: ReactNode;
  subject: { member: Member } | { title: Title };
  records: Records;
}

function Waits({ heading, waits, ifNone, subject, records }: WaitsProps): ReactElement {
  const [placing, setPlacing] = useState(false);
  const paging = usePaging(heading);
  const { complete } = useTable(Queues);
  const place = (
    <Button small icon={Plus} onClick={() => setPlacing(true)}>
      Place a hold
    </Button>
  );
  const lead = complete ? waits.length === 0 && ifNone : "This device has yet to download all the holds.";
  return (
    <Section title={heading} lead={lead} actions={place}>
      {waits.length > 0 && (
        <List label={heading}>
          {waits.slice(0, paging.limit).map((wait) => (
            <WaitRow
              key={`${wait.memberId}/${wait.bookId}`}
              wait={wait}
              shows={"member" in subject ? "title" : "member"}
              records={records}
            />
          ))}
        </List>
      )}
      <ShowMore paging={paging} total={waits.length} />
      {placing && <PlaceHoldDialog {...subject} records={records} onClose={() => setPlacing(false)} />}
    </Section>
  );
}

export function TitleLine({ title, records }: { title: Title; records: Records }): ReactElement {
  const waits = lineFor(useTable(Queues).rows, title.id);
  return (
    <Waits
      heading="In line"
      waits={waits}
      ifNone="Nobody is waiting."
      subject={{ title }}
      records={records}
    />
  );
}

export function MemberWaits({ member, records }: { member: Member; records: Records }): ReactElement {
  const books = useTable(Queues).rows.get(member.id)?.books ?? [];
  const waits = books.map((book) => ({ ...book, memberId: member.id }));
  return (
    <Waits
      heading="Waiting for"
      waits={waits}
      ifNone="Nothing just now."
      subject={{ member }}
      records={records}
    />
  );
}
