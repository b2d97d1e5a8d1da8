import { CircleAlert, CloudOff, Hourglass } from "lucide-react";
import { type ReactElement, useEffect } from "react";
import {
  CATALOGUE_BUSY,
  type PublicTitle,
  type PublicResults as Results,
} from "../../../../../shared/library/public-catalogue.ts";
import { SEARCH_PAGE_SIZE } from "../../../../../shared/library/search.ts";
import { Button, Cover, EmptyState, LinkButton, Row, Skeleton } from "../../../ui/index.ts";
import type { CallError } from "../../accounts/call.ts";
import { AvailabilityBadge } from "../../books/availability-badge.tsx";
import { BookLink, Byline, openBook } from "../../books/book-link.tsx";
import { BookSheet } from "../../books/book-sheet.tsx";
import { describeFound, FoundBooks, Summary } from "../found-books.tsx";
import type { SearchAddress } from "../use-search-address.ts";
import type { PublicAnswer } from "./use-public-answer.ts";

function Status({ book, today }: { book: PublicTitle; today: string }): ReactElement {
  return (
    <p className="book-status">
      <AvailabilityBadge unavailable={book.unavailable} today={today} />
    </p>
  );
}

function VisitorsSheet({ today, signInAt }: { today: string; signInAt: string }): ReactElement | null {
  // Here only a row of the results opens it, and that has all of the book's details.
  const book: PublicTitle | undefined = openBook.useValue();
  useEffect(() => () => openBook.set(undefined), []);
  if (!book) return null;
  return (
    <BookSheet
      book={book}
      cover={<Cover title={book.title} author={book.author} size="large" />}
      status={<Status book={book} today={today} />}
      action={
        <LinkButton href={signInAt} variant="primary">
          Sign in to borrow it
        </LinkButton>
      }
    />
  );
}

function Failure({ error, retry }: { error: CallError; retry(): void }): ReactElement {
  const action = <Button onClick={retry}>Try again</Button>;
  if (error.code === CATALOGUE_BUSY) {
    return (
      <EmptyState icon={Hourglass} title="Many people are searching just now">
        Your results will be here in a few seconds.
      </EmptyState>
    );
  }
  return error.code === "unreachable" ? (
    <EmptyState icon={CloudOff} title="The library cannot be reached" action={action}>
      Searching here needs a connection. Members who have signed in can search without one.
    </EmptyState>
  ) : (
    <EmptyState icon={CircleAlert} title="Could not search the catalogue" action={action}>
      {error.message}
    </EmptyState>
  );
}

interface PublicResultsProps extends SearchAddress {
  results: PublicAnswer<Results>;
  signInAt: string;
}

export function PublicResults({ results, signInAt, asked, typed, change }: PublicResultsProps): ReactElement {
  const { answer, error, waiting, retry } = results;
  const row = (book: PublicTitle): ReactElement => (
    <Row
      key={book.id}
      leading={<Cover title={book.title} author={book.author} />}
      title={<BookLink book={book} />}
      detail={
        <>
          <Byline book={book} />
          <Status book={book} today={answer?.today ?? ""} />
        </>
      }
    />
  );
  const summary = error ? "No results yet" : answer && describeFound(answer, asked);
  return (
    <div className="section">
      <Summary searching={waiting || typed !== undefined} text={summary} />
      {error && (
        <div role="alert">
          <Failure error={error} retry={retry} />
        </div>
      )}
      {!error &&
        (answer ? (
          <FoundBooks found={answer} row={row} asked={asked} change={change} />
        ) : (
          <Skeleton rows={5} />
        ))}
      {!error && answer && asked.page === answer.pages && answer.total > answer.pages * SEARCH_PAGE_SIZE && (
        <p className="muted small">To see the rest, type more words or choose a subject.</p>
      )}
      {answer && <VisitorsSheet today={answer.today} signInAt={signInAt} />}
    </div>
  );
}
