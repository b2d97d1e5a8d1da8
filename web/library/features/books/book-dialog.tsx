import { type ReactElement, useEffect } from "react";
import { useLocation } from "wouter";
import { type Book, BookDetails, Catalogue } from "../../../../shared/library/catalogue.ts";
import { useQuery, useRow, useSyncStatus } from "../../../bus/react/index.ts";
import { Badge, Dialog, plural } from "../../ui/index.ts";
import { AddButton } from "../queue/add-button.tsx";
import { BookCover } from "./book-cover.tsx";
import { Byline, openBook } from "./book-link.tsx";

function Availability({ bookId }: { bookId: string }): ReactElement {
  const { data } = useQuery(BookDetails({ bookId }));
  const { connection } = useSyncStatus();
  const live = connection === "online" || connection === "connecting";
  if (data === undefined)
    return <Badge>{live ? "Checking the shelf…" : "Availability unknown offline"}</Badge>;
  if (data === null) return <Badge tone="bad">No longer in the catalogue</Badge>;
  if (data.copies === 0) return <Badge tone="warn">No copies yet</Badge>;
  const when = live ? "" : " when last synced";
  if (data.available === 0) return <Badge tone="warn">Out or on hold{when}</Badge>;
  return <Badge tone="good">{`${plural(data.available, "copy", "copies")} on the shelf${when}`}</Badge>;
}

function Details({ book }: { book: Book }): ReactElement {
  const { subjects, publisher, shelf, isbn } = useRow(Catalogue, book.id).row ?? {};
  const notes = [subjects?.join(", "), publisher, shelf && `Shelf: ${shelf}`, isbn && `ISBN ${isbn}`];
  return (
    <Dialog title={book.title} onClose={() => openBook.set(undefined)}>
      <div className="book-details">
        <BookCover book={book} size="large" />
        <div className="stack">
          <Byline book={book} />
          <Availability bookId={book.id} />
          {notes.filter(Boolean).map((note) => (
            <p key={note} className="muted small">
              {note}
            </p>
          ))}
        </div>
      </div>
      <AddButton book={book} prominent />
    </Dialog>
  );
}

export function BookDialog(): ReactElement | null {
  const book = openBook.useValue();
  const [location] = useLocation();
  // biome-ignore lint/correctness/useExhaustiveDependencies: leaving the screen is what closes it
  useEffect(() => () => openBook.set(undefined), [location]);
  return book ? <Details book={book} /> : null;
}
