import type { ReactElement } from "react";
import type { Book } from "../../../../shared/library/catalogue.ts";
import { Row } from "../../ui/index.ts";
import { BookCover } from "../books/book-cover.tsx";
import { BookLink, Byline } from "../books/book-link.tsx";
import { HoldBadge } from "./hold-badge.tsx";

/** A book of the member's queue as the start screen lists it, with its hold if it has one. */
export function QueuedBook({ book }: { book: Book }): ReactElement {
  return (
    <Row
      leading={<BookCover book={book} />}
      title={<BookLink book={book} />}
      detail={
        <>
          <Byline book={book} />
          <HoldBadge bookId={book.id} />
        </>
      }
    />
  );
}
