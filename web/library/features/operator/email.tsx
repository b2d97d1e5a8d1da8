import type { ReactElement } from "react";
import { Link } from "wouter";
import type { EmailStatus, UndeliveredEmail } from "../../../../shared/library/operator.ts";
import { ago, Badge, List, plural, Row, Section } from "../../ui/index.ts";
import { ShowMore, usePaging } from "../staff/show-more.tsx";
import { dotted } from "../staff/wording.ts";

const KINDS = { reminders: "Reminder", invitation: "Invitation", "password-reset": "Password reset" };

function UndeliveredRow({ email }: { email: UndeliveredEmail }): ReactElement {
  const { kind, memberId, memberName, reason, at } = email;
  return (
    <Row
      title={memberId ? <Link href={`/members/${memberId}`}>{memberName}</Link> : "Someone with no card"}
      detail={dotted(KINDS[kind], ago(at), reason)}
      actions={<Badge tone="warn">Not sent</Badge>}
    />
  );
}

function describe({ on, waiting }: EmailStatus): string {
  if (!on) return "Off. Whoever runs the server can switch it on, by setting SMTP_URL.";
  const queue = waiting === 0 ? "Nothing is waiting" : `${plural(waiting, "email is", "emails are")} waiting`;
  return `On. ${queue} to be sent. Reminders go out by day.`;
}

export function EmailSection({ status }: { status: EmailStatus }): ReactElement {
  const paging = usePaging("emails");
  const { undelivered } = status;
  return (
    <Section title="Email" lead={describe(status)}>
      {undelivered.length > 0 && (
        <List label="Emails not sent">
          {undelivered.slice(0, paging.limit).map((email) => (
            <UndeliveredRow key={email.id} email={email} />
          ))}
        </List>
      )}
      <ShowMore paging={paging} total={undelivered.length} />
    </Section>
  );
}
