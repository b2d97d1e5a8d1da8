import { type ReactElement, useState } from "react";
import type { Title } from "../../../../shared/library/catalogue.ts";
import { PlaceHold, Queues } from "../../../../shared/library/holds.ts";
import type { Member } from "../../../../shared/library/members.ts";
import { Button, Dialog, Notice, plural, toast, useSend } from "../../ui/index.ts";
import { useSendsEmail } from "../email/use-sends-email.ts";
import type { Records } from "../staff/records.ts";
import { useToday } from "../staff/use-records.tsx";
import { useTable } from "../use-table.ts";
import { ChooseMember, ChooseTitle } from "./choosers.tsx";
import { lineFor, type Obstacle, obstacleTo } from "./line.ts";
import { reachOf } from "./reach.ts";

const WARNINGS: Record<Exclude<Obstacle, "has-it">, string> = {
  "no-copy": "The library has no copy left to lend. They wait until one is found or added.",
  suspended: "They are suspended. They keep their place, but others go ahead until that is lifted.",
  expired: "Their membership has ended. They keep their place, but others go ahead until it is extended.",
  "at-limit":
    "They have all the books that their plan allows. They keep their place, but others go ahead until they return one.",
};

interface PlaceHoldProps {
  member: Member;
  title: Title;
  records: Records;
  onClose(): void;
}

function ConfirmHold({ member, title, records, onClose }: PlaceHoldProps): ReactElement {
  const send = useSend();
  const line = lineFor(useTable(Queues).rows, title.id);
  const obstacle = obstacleTo(records, member, title.id, useToday(records));
  const reach = reachOf(member, useSendsEmail());
  const isInLine = line.some(({ memberId }) => memberId === member.id);
  const place = async (): Promise<void> => {
    onClose();
    if (await send(PlaceHold({ memberId: member.id, bookId: title.id })))
      toast(`${member.name} is in line for ${title.title}.`);
  };
  if (isInLine || obstacle === "has-it") {
    return (
      <>
        <Notice>
          {member.name} {isInLine ? "is already in line for" : "already has"} {title.title}.
        </Notice>
        <div className="form-actions">
          <Button autoFocus onClick={onClose}>
            Done
          </Button>
        </div>
      </>
    );
  }
  return (
    <>
      <p>
        <strong>{title.title}</strong> for <strong>{member.name}</strong>.{" "}
        {line.length === 0
          ? "Nobody else is waiting."
          : `${plural(line.length, "member is", "members are")} ahead in line.`}
      </p>
      {obstacle && <Notice tone="warn">{WARNINGS[obstacle]}</Notice>}
      {reach === "staff" && (
        <p className="muted">
          No app or email will reach them, so the pick list will remind you to tell them.
        </p>
      )}
      <div className="form-actions">
        <Button onClick={onClose}>Cancel</Button>
        <Button autoFocus variant="primary" onClick={place}>
          Place the hold
        </Button>
      </div>
    </>
  );
}

/** Give it the member or the title, and it asks for the other. */
export function PlaceHoldDialog(
  props: Partial<PlaceHoldProps> & Pick<PlaceHoldProps, "records" | "onClose">,
): ReactElement {
  const { records, onClose } = props;
  const [member, setMember] = useState(props.member);
  const [title, setTitle] = useState(props.title);
  return (
    <Dialog title="Place a hold" onClose={onClose}>
      {!member ? (
        <ChooseMember records={records} onChoose={setMember} />
      ) : !title ? (
        <ChooseTitle records={records} onChoose={setTitle} />
      ) : (
        <ConfirmHold member={member} title={title} records={records} onClose={onClose} />
      )}
    </Dialog>
  );
}
