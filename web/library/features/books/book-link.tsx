import "./books.css";
import type { ReactElement } from "react";
import type { Book } from "../../../../shared/library/catalogue.ts";
import { createStore } from "../../ui/store.ts";

/** The book whose details are open. It lives outside the lists, which may drop the book meanwhile. */
export const openBook = createStore<Book | undefined>(undefined);

export function BookLink({ book }: { book: Book }): ReactElement {
  return (
    <button type="button" className="book-link" aria-haspopup="dialog" onClick={() => openBook.set(book)}>
      <span>{book.title}</span>
    </button>
  );
}

export function Byline({ book: { author, year } }: { book: Book }): ReactElement {
  const when = year !== undefined && year < 0 ? `${-year} BC` : year;
  return <span className="byline">{[author, when].filter(Boolean).join(", ")}</span>;
}
