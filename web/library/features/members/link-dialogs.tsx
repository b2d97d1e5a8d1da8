import { Check, Copy, Share2 } from "lucide-react";
import { type ReactElement, type ReactNode, useState } from "react";
import { ACCOUNT_ROUTES, type OneTimeLink } from "../../../../shared/library/accounts.ts";
import { EMAIL_ROUTES } from "../../../../shared/library/email-routes.ts";
import type { Member } from "../../../../shared/library/members.ts";
import type { Role } from "../../../../shared/library/permissions.ts";
import { Button, Dialog, Form, formatDay, Notice, TextField, toast } from "../../ui/index.ts";
import { call } from "../accounts/call.ts";
import { useAttempt } from "../accounts/use-attempt.ts";
import { useSendsEmail } from "../email/use-sends-email.ts";
import { RoleField } from "./role-field.tsx";

function LinkToPassOn({ link: { url, expiresAt } }: { link: OneTimeLink }): ReactElement {
  const [copied, setCopied] = useState(false);
  return (
    <>
      <TextField
        label="Link"
        hint={`It works once, until ${formatDay(expiresAt)}. Whoever has it can use it, so send it privately.`}
        value={url}
        readOnly
        autoFocus
        onFocus={(event) => event.target.select()}
      />
      {/* Neither exists on plain HTTP, where the selected text can still be copied by hand. */}
      <div className="form-actions">
        {"share" in navigator && (
          <Button icon={Share2} onClick={() => navigator.share({ url }).catch(() => {})}>
            Share
          </Button>
        )}
        {navigator.clipboard && (
          <Button
            variant="primary"
            icon={copied ? Check : Copy}
            onClick={() =>
              navigator.clipboard.writeText(url).then(
                () => setCopied(true),
                () => setCopied(false),
              )
            }
          >
            {copied ? "Copied" : "Copy link"}
          </Button>
        )}
      </div>
    </>
  );
}

interface LinkDialogProps {
  title: string;
  create(): Promise<OneTimeLink>;
  /** Has the link emailed, and gives the address. Absent where the library sends no email. */
  email?(): Promise<string>;
  /** The field for the address, where the librarian chooses it. */
  addressField?(error: string | undefined): ReactNode;
  onClose(): void;
  children: ReactNode;
}

function LinkDialog({
  title,
  create,
  email,
  addressField,
  onClose,
  children,
}: LinkDialogProps): ReactElement {
  const attempt = useAttempt(["address"]);
  const [link, setLink] = useState<OneTimeLink>();
  const makeLink = (): Promise<void> => attempt.run(() => create().then(setLink));
  const sendEmail = (): Promise<void> =>
    attempt.run(async () => {
      if (!email) return;
      toast(`The link is on its way to ${await email()}.`);
      onClose();
    });
  return (
    <Dialog title={title} onClose={onClose}>
      {link ? (
        <LinkToPassOn link={link} />
      ) : (
        <Form onSubmit={email ? sendEmail : makeLink} noValidate>
          {children}
          {email && addressField?.(attempt.errorIn("address"))}
          {attempt.error && <Notice tone="bad">{attempt.error}</Notice>}
          <div className="form-actions">
            <Button variant={email ? "secondary" : "primary"} busy={attempt.busy} onClick={makeLink}>
              Make the link
            </Button>
            {email && (
              <Button type="submit" variant="primary" busy={attempt.busy}>
                Email the link
              </Button>
            )}
          </div>
        </Form>
      )}
    </Dialog>
  );
}

/** With a member, the account takes over their card and loans. */
export function InviteDialog({ member, onClose }: { member?: Member; onClose(): void }): ReactElement {
  const [role, setRole] = useState<Role>(member?.role ?? "member");
  // A volunteer can edit the address on a card, so it is never offered for an account with more rights.
  const onCard = member?.role === "member" ? member.email : "";
  const [address, setAddress] = useState(onCard);
  const email = async (): Promise<string> => {
    await call(EMAIL_ROUTES.invite, { role, memberId: member?.id, address });
    return address.trim();
  };
  return (
    <LinkDialog
      title={member ? `Invite ${member.name}` : "Invite someone"}
      create={() => call(ACCOUNT_ROUTES.invite, { role, memberId: member?.id })}
      email={useSendsEmail() ? email : undefined}
      addressField={(error) => (
        <TextField
          label="Email it to"
          type="email"
          autoComplete="off"
          hint={`Whoever reads this mailbox gets the account${onCard && ", so check that it is theirs"}.`}
          value={address}
          onChange={setAddress}
          error={error}
        />
      )}
      onClose={onClose}
    >
      <p>
        You get a link to pass on. With it they choose a password
        {member
          ? ", and find their card and loans in the app. They need no email: they can sign in by card."
          : " and join, even while sign-up is closed."}
      </p>
      {!member && (
        <>
          <p className="muted small">
            For someone who has a card, use Invite on their page. For a whole class, choose its group in the
            list.
          </p>
          <RoleField value={role} onChange={setRole} />
        </>
      )}
    </LinkDialog>
  );
}

export function ResetDialog({ member, onClose }: { member: Member; onClose(): void }): ReactElement {
  const sendsEmail = useSendsEmail();
  const email = async (): Promise<string> =>
    (await call(EMAIL_ROUTES.resetLink, { memberId: member.id })).address;
  return (
    <LinkDialog
      title="Reset password"
      create={() => call(ACCOUNT_ROUTES.createResetLink, { memberId: member.id })}
      email={sendsEmail ? email : undefined}
      onClose={onClose}
    >
      <p>You get a link to pass on to {member.name}, who chooses a new password with it.</p>
      {sendsEmail && (
        <p className="muted small">
          An email goes to the address that they sign in with, which may not be the one on their card.
        </p>
      )}
    </LinkDialog>
  );
}
