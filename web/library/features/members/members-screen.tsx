import { Send, UserPlus, UserSearch } from "lucide-react";
import { type ReactElement, useState } from "react";
import { useLocation, useParams } from "wouter";
import { Button, EmptyState, List, Page, plural, useDraft } from "../../ui/index.ts";
import { ScanField } from "../scanning/scan-field.tsx";
import { findCard, findMembers, type Records } from "../staff/records.ts";
import { ShowMore, usePaging } from "../staff/show-more.tsx";
import { WithRecords } from "../staff/use-records.tsx";
import { useCan } from "../viewer.ts";
import { InviteDialog } from "./link-dialogs.tsx";
import { MemberForm } from "./member-form.tsx";
import { MemberPage } from "./member-page.tsx";
import { MemberRow } from "./member-row.tsx";

function MemberList({ records }: { records: Records }): ReactElement {
  const [, navigate] = useLocation();
  const [text = "", setText] = useDraft<string>("members");
  const paging = usePaging(text);
  const members = findMembers(records, text);
  const scan = (code: string): void => {
    const holder = findCard(records, code);
    setText(holder ? undefined : code);
    if (holder) navigate(`/members/${holder.id}`);
  };
  return (
    <div className="stack">
      <ScanField label="Name, email or card" value={text} onChange={setText} onScan={scan} />
      {members.length === 0 ? (
        <EmptyState icon={UserSearch} title="No member matches">
          Try the start of a first name or a surname.
        </EmptyState>
      ) : (
        <>
          <p className="muted small" aria-live="polite">
            {plural(members.length, "member")}
          </p>
          <List label="Members">
            {members.slice(0, paging.limit).map((member) => (
              <MemberRow key={member.id} member={member} records={records} />
            ))}
          </List>
          <ShowMore paging={paging} total={members.length} />
        </>
      )}
    </div>
  );
}

function AllMembers(): ReactElement {
  const [, navigate] = useLocation();
  const [dialog, setDialog] = useState<"add" | "invite">();
  const close = (): void => setDialog(undefined);
  const actions = (
    <>
      {useCan("members/invite") && (
        <Button small icon={Send} onClick={() => setDialog("invite")}>
          Invite
        </Button>
      )}
      <Button
        small
        variant="primary"
        icon={UserPlus}
        aria-label="Add a member"
        onClick={() => setDialog("add")}
      >
        Add
      </Button>
    </>
  );
  return (
    <Page title="Members" actions={actions}>
      <WithRecords>
        {(records) => (
          <>
            <MemberList records={records} />
            {dialog === "add" && (
              <MemberForm records={records} onSaved={(id) => navigate(`/members/${id}`)} onClose={close} />
            )}
          </>
        )}
      </WithRecords>
      {dialog === "invite" && <InviteDialog onClose={close} />}
    </Page>
  );
}

export default function MembersScreen(): ReactElement {
  const { id } = useParams();
  return id ? <MemberPage key={id} id={id} /> : <AllMembers />;
}
