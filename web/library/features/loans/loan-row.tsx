import type { ReactElement } from "react";
import { daysBetween } from "../../../../shared/library/calendar.ts";
import type { Loan } from "../../../../shared/library/loans.ts";
import { useClient } from "../../../bus/react/index.ts";
import { Badge, Button, formatDay, passFocusOn, plural, Row, toast, useSend } from "../../ui/index.ts";
import { BookCover } from "../books/book-cover.tsx";
import { MemberLink, TitleLink } from "../staff/links.tsx";
import { type Records, titleOfCopy } from "../staff/records.ts";
import { latestRecords, useToday } from "../staff/use-records.tsx";
import { dotted } from "../staff/wording.ts";
import { decide } from "./decide.ts";
import type { Intent } from "./intent.ts";
import { MarkCopyButton } from "./mark-copy.tsx";
import { StateBadge } from "./state-badge.tsx";

interface LoanProps {
  loan: Loan;
  records: Records;
}

export function DueBadge({ loan, records }: LoanProps): ReactElement {
  const days = daysBetween(useToday(records), loan.dueOn);
  if (days < 0) return <Badge tone="bad">{plural(-days, "day")} overdue</Badge>;
  return days === 0 ? <Badge tone="warn">Due today</Badge> : <Badge>Due {formatDay(loan.dueOn)}</Badge>;
}

/** Away from the desk the same rules hold, and a toast says what came of them. */
function useActWithToast(): (intent: Intent) => Promise<void> {
  const client = useClient();
  const send = useSend();
  return async function act(intent) {
    const { commands, text, offers } = decide(intent, await latestRecords(client), Date.now());
    if (commands && !(await send(...commands))) return;
    const [offer] = offers;
    toast(text, { action: offer && { label: offer.label, run: () => act(offer.intent) } });
  };
}

interface LoanRowProps extends LoanProps {
  withMember?: boolean;
  onAct?(intent: Intent): void;
}

export function LoanRow({ loan, records, withMember, onAct }: LoanRowProps): ReactElement {
  const actWithToast = useActWithToast();
  const act = onAct ?? actWithToast;
  const { barcode, memberId, renewals } = loan;
  const title = titleOfCopy(records, barcode);
  const detail = dotted(barcode, renewals > 0 && plural(renewals, "renewal"));
  return (
    <Row
      className="row two-actions"
      leading={<BookCover book={title} />}
      title={<TitleLink title={title} />}
      detail={
        <>
          {withMember ? <MemberLink records={records} id={memberId} /> : detail}
          <MarkCopyButton barcode={barcode} records={records} iconOnly />
        </>
      }
      actions={
        <>
          <Button small aria-label={`Renew ${title.title}`} onClick={() => act({ to: "renew", barcode })}>
            Renew
          </Button>
          <Button
            small
            aria-label={`Check in ${title.title}`}
            onClick={(event) => {
              passFocusOn(event.currentTarget);
              act({ to: "return", barcode });
            }}
          >
            Check in
          </Button>
        </>
      }
    >
      <DueBadge loan={loan} records={records} />
      <StateBadge copy={records.copies.get(barcode)} />
    </Row>
  );
}
