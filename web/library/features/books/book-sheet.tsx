import type { ReactElement, ReactNode } from "react";
import { Link, useLocation } from "wouter";
import type { Title } from "../../../../shared/library/catalogue.ts";
import { Dialog } from "../../ui/index.ts";
import { Byline, openBook } from "./book-link.tsx";

const close = (): void => openBook.set(undefined);

function MoreLink({ by, label }: { by: "author" | "subject"; label: string }): ReactElement {
  const [location] = useLocation();
  const leave = (): void => {
    close();
    if (location === "/search") scrollTo(0, 0);
  };
  return (
    <Link className="chip" href={`/search?${new URLSearchParams({ [by]: label })}`} onClick={leave}>
      {by === "author" ? `More by ${label}` : label}
    </Link>
  );
}

interface BookSheetProps {
  book: Title;
  cover: ReactNode;
  /** Whether it is in. */
  status: ReactNode;
  action: ReactNode;
}

/** The details of `openBook`, for a member and for a visitor alike. */
export function BookSheet({ book, cover, status, action }: BookSheetProps): ReactElement {
  const { author, subjects = [], publisher, shelf, isbn, description } = book;
  const notes = [shelf && `Shelf: ${shelf}`, publisher, isbn && `ISBN ${isbn}`].filter(Boolean);
  const authors = [...new Set(author.split(";").map((name) => name.trim()))].filter(Boolean);
  return (
    <Dialog title={book.title} onClose={close}>
      <div className="book-details">
        {cover}
        <div className="stack">
          <Byline book={book} />
          {status}
          {notes.map((note) => (
            <p key={note} className="muted small">
              {note}
            </p>
          ))}
        </div>
      </div>
      {action}
      {description && (
        <p className="book-description" dir="auto">
          {description}
        </p>
      )}
      {authors.length + subjects.length > 0 && (
        <nav className="cluster" aria-label="More like this">
          {authors.map((name) => (
            <MoreLink key={name} by="author" label={name} />
          ))}
          {[...new Set(subjects)].map((subject) => (
            <MoreLink key={`/${subject}`} by="subject" label={subject} />
          ))}
        </nav>
      )}
    </Dialog>
  );
}
