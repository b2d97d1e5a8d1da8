import type { ReactElement } from "react";
import { MyHolds } from "../../../../shared/library/holds.ts";
import { MyBooksAtHome } from "../../../../shared/library/loans.ts";
import { useQuery } from "../../../bus/react/index.ts";
import { List, Section } from "../../ui/index.ts";
import { LoanRow } from "../loans/books-at-home.tsx";
import { QueuedBook } from "../queue/queued-book.tsx";
import { useLibraryDay } from "../viewer.ts";

/**
 * What the member should come to the library for. It goes by the loans and holds, not by the library's
 * messages, so a book becomes overdue on a device that is offline too. With nothing, it takes no room.
 */
export function UrgentBooks(): ReactElement | null {
  const today = useLibraryDay();
  const overdue = useQuery(MyBooksAtHome()).data?.filter(({ dueOn }) => dueOn < today) ?? [];
  const ready = useQuery(MyHolds()).data?.filter(({ picked }) => picked) ?? [];
  if (overdue.length + ready.length === 0) return null;
  return (
    <div className="start-columns urgent">
      {overdue.length > 0 && (
        <div data-tone="bad">
          <Section title="Overdue" lead="Please return or renew.">
            <List label="Overdue">
              {overdue.map((loan) => (
                <LoanRow key={loan.loanId} loan={loan} />
              ))}
            </List>
          </Section>
        </div>
      )}
      {ready.length > 0 && (
        <div data-tone="good">
          <Section title="Ready to collect" lead="Waiting for you at the desk.">
            <List label="Ready to collect">
              {ready.map(({ book }) => (
                <QueuedBook key={book.id} book={book} />
              ))}
            </List>
          </Section>
        </div>
      )}
    </div>
  );
}
