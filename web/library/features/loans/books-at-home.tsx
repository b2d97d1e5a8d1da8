import { BookOpen } from "lucide-react";
import type { ReactElement } from "react";
import { daysBetween } from "../../../../shared/library/calendar.ts";
import { type BookAtHome, MyBooksAtHome, RenewMyLoan } from "../../../../shared/library/loans.ts";
import { SubscriptionDetails } from "../../../../shared/library/subscription.ts";
import { useQuery } from "../../../bus/react/index.ts";
import {
  Badge,
  Button,
  EmptyState,
  formatDay,
  List,
  Loaded,
  plural,
  Row,
  Section,
  useSend,
} from "../../ui/index.ts";
import { BookCover } from "../books/book-cover.tsx";
import { BookLink, Byline } from "../books/book-link.tsx";
import { useLibraryDay } from "../viewer.ts";

const SOON_DAYS = 3;

function Due({ dueOn }: { dueOn: string }): ReactElement {
  const days = daysBetween(useLibraryDay(), dueOn);
  if (days < 0) return <Badge tone="bad">{plural(-days, "day")} overdue</Badge>;
  if (days > SOON_DAYS) return <Badge>Due {formatDay(dueOn)}</Badge>;
  return <Badge tone="warn">Due {["today", "tomorrow"][days] ?? `in ${days} days`}</Badge>;
}

export function LoanRow({ loan }: { loan: BookAtHome }): ReactElement {
  const send = useSend();
  const { loanId, book, dueOn, renewalsLeft, renewing } = loan;
  const renew = (
    <Button
      small
      aria-label={`Renew ${book.title}`}
      aria-disabled={renewing}
      onClick={() => !renewing && send(RenewMyLoan({ loanId, dueOn }))}
    >
      Renew
    </Button>
  );
  return (
    <Row
      leading={<BookCover book={book} />}
      title={<BookLink book={book} />}
      detail={<Byline book={book} />}
      actions={renewalsLeft > 0 && renew}
    >
      <Due dueOn={dueOn} />
      {renewing && <Badge tone="info">Renewal requested</Badge>}
      {renewalsLeft <= 0 && <span className="muted small">No renewals left</span>}
    </Row>
  );
}

export function BooksAtHome(): ReactElement {
  const state = useQuery(MyBooksAtHome());
  const plan = useQuery(SubscriptionDetails()).data?.plan;
  const lead =
    state.data && plan && `${state.data.length} of ${plural(plan.booksAllowed, "book")} · ${plan.name} plan`;
  return (
    <Section title="At home" lead={lead}>
      <Loaded state={state} what="your loans" rows={2}>
        {(loans) =>
          loans.length === 0 ? (
            <EmptyState icon={BookOpen} title="No books at home">
              What you borrow shows here, with the day it is due.
            </EmptyState>
          ) : (
            <List label="Books at home">
              {loans.map((loan) => (
                <LoanRow key={loan.loanId} loan={loan} />
              ))}
            </List>
          )
        }
      </Loaded>
    </Section>
  );
}
