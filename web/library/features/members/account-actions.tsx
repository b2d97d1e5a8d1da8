import { type ReactElement, useState } from "react";
import { useLocation } from "wouter";
import { ACCOUNT_ROUTES } from "../../../../shared/library/accounts.ts";
import { ChangeRole, type Member } from "../../../../shared/library/members.ts";
import { Button, ConfirmDialog, List, Notice, plural, Row, Section, toast, useSend } from "../../ui/index.ts";
import { call } from "../accounts/call.ts";
import { useAttempt } from "../accounts/use-attempt.ts";
import { useAccount } from "../viewer.ts";
import { InviteDialog, ResetDialog } from "./link-dialogs.tsx";
import { ROLE_NAMES } from "./member-row.tsx";
import { RoleField } from "./role-field.tsx";

interface DialogProps {
  member: Member;
  onClose(): void;
}

async function download({ id, card }: Member): Promise<void> {
  const data = await call(ACCOUNT_ROUTES.exportMember, { memberId: id });
  const href = URL.createObjectURL(new Blob([JSON.stringify(data, null, 2)], { type: "application/json" }));
  Object.assign(document.createElement("a"), { href, download: `member-${card}.json` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function RoleDialog({ member, onClose }: DialogProps): ReactElement {
  const send = useSend();
  const [role, setRole] = useState(member.role);
  const isSelf = useAccount()?.id === member.id;
  const save = async (): Promise<void> => {
    if (role === member.role || (await send(ChangeRole({ id: member.id, role })))) onClose();
  };
  return (
    <ConfirmDialog title={`Role of ${member.name}`} confirm="Save role" onConfirm={save} onClose={onClose}>
      <RoleField value={role} onChange={setRole} />
      {isSelf && role !== "librarian" && (
        <Notice tone="warn">
          This is your own account. Only another librarian could give you the role back.
        </Notice>
      )}
    </ConfirmDialog>
  );
}

function EraseDialog({ member, onClose }: DialogProps): ReactElement {
  const [, navigate] = useLocation();
  const attempt = useAttempt();
  const erase = async (): Promise<void> => {
    await call(ACCOUNT_ROUTES.eraseMember, { memberId: member.id });
    toast(`${member.name} was erased.`);
    navigate("/members", { replace: true });
  };
  return (
    <ConfirmDialog
      title={`Erase ${member.name}?`}
      confirm="Erase for good"
      danger
      busy={attempt.busy}
      onConfirm={() => attempt.run(erase)}
      onClose={onClose}
    >
      <p>
        Their account, details and queue are deleted, and past loans lose their name. This cannot be undone.
      </p>
      <p className="muted small">
        They stay in the backups made before now, and in any note that staff have written about them on a
        copy.
      </p>
      {attempt.error && <Notice tone="bad">{attempt.error}</Notice>}
    </ConfirmDialog>
  );
}

interface ActionsProps {
  member: Member;
  booksOut: number;
  onMerge(): void;
}

/** What only a librarian may do to a member. */
export function AccountActions({ member, booksOut, onMerge }: ActionsProps): ReactElement {
  const [dialog, setDialog] = useState<"role" | "invite" | "reset" | "erase">();
  const exporting = useAttempt();
  const props = { member, onClose: () => setDialog(undefined) };
  const opener = (label: string, opens: typeof dialog): ReactElement => (
    <Button small onClick={() => setDialog(opens)}>
      {label}
    </Button>
  );
  return (
    <Section title="Account" lead="All but a change of role need a connection.">
      <List label="Account">
        <Row title="Role" detail={ROLE_NAMES[member.role]} actions={opener("Change role", "role")} />
        {member.hasAccount ? (
          <Row title="Sign-in" detail="Has an account" actions={opener("Reset password", "reset")} />
        ) : (
          <Row
            title="Sign-in"
            detail="Borrows by card, with no account"
            actions={opener("Invite", "invite")}
          />
        )}
        <Row
          title="Their data"
          detail="All that the library holds on them, as a file"
          actions={
            <Button small busy={exporting.busy} onClick={() => exporting.run(() => download(member))}>
              Export
            </Button>
          }
        >
          {exporting.error && <Notice tone="bad">{exporting.error}</Notice>}
        </Row>
        <Row
          title="Listed twice"
          detail="Make one member of two records"
          actions={
            <Button small onClick={onMerge}>
              Merge
            </Button>
          }
        />
        <Row
          title="Leaving"
          detail={booksOut > 0 ? `${plural(booksOut, "book")} must come back first` : "Deletes them for good"}
          actions={
            <Button small variant="danger" disabled={booksOut > 0} onClick={() => setDialog("erase")}>
              Erase
            </Button>
          }
        />
      </List>
      {dialog === "role" && <RoleDialog {...props} />}
      {dialog === "invite" && <InviteDialog {...props} />}
      {dialog === "reset" && <ResetDialog {...props} />}
      {dialog === "erase" && <EraseDialog {...props} />}
    </Section>
  );
}
