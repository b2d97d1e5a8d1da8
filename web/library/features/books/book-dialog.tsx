import { type ReactElement, useEffect } from "react";
import { useLocation } from "wouter";
import { type Book, BookDetails, Catalogue } from "../../../../shared/library/catalogue.ts";
import { useQuery, useRow, useSyncStatus } from "../../../bus/react/index.ts";
import { Badge } from "../../ui/index.ts";
import { AddButton } from "../queue/add-button.tsx";
import { KeepPlacesOffline, PlaceInLine } from "../queue/place-in-line.tsx";
import { BookCover } from "./book-cover.tsx";
import { openBook } from "./book-link.tsx";
import { BookSheet } from "./book-sheet.tsx";
import { BookStatus } from "./book-status.tsx";

function Details({ book }: { book: Book }): ReactElement {
  const { row } = useRow(Catalogue, book.id);
  // The server has the details while the catalogue is still on its way.
  const { data } = useQuery(BookDetails({ bookId: book.id }));
  const { connection } = useSyncStatus();
  const isLive = connection === "online" || connection === "connecting";
  const status = (
    <>
      <BookStatus bookId={book.id} whileOut={<PlaceInLine bookId={book.id} inFull />} />
      {!isLive && <p className="muted small">As of the last sync.</p>}
      {isLive && data && data.available > 1 && <p className="muted small">{data.available} copies are in.</p>}
    </>
  );
  return (
    <BookSheet
      book={row ?? data?.title ?? book}
      cover={<BookCover book={book} size="large" />}
      status={data === null && !row ? <Badge tone="bad">No longer in the catalogue</Badge> : status}
      action={<AddButton book={book} prominent />}
    />
  );
}

export function BookDialog(): ReactElement {
  const book = openBook.useValue();
  const [location] = useLocation();
  // biome-ignore lint/correctness/useExhaustiveDependencies: leaving the screen is what closes it
  useEffect(() => () => openBook.set(undefined), [location]);
  return (
    <>
      <KeepPlacesOffline />
      {book && <Details book={book} />}
    </>
  );
}
