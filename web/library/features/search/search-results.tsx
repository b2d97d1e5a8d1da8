import { type ReactElement, useState } from "react";
import type { Book } from "../../../../shared/library/catalogue.ts";
import { SEARCH_TEXT_LIMIT, SearchCatalogue } from "../../../../shared/library/search.ts";
import { useQuery, useSyncStatus } from "../../../bus/react/index.ts";
import { Loaded, Row, Skeleton } from "../../ui/index.ts";
import { BookCover } from "../books/book-cover.tsx";
import { BookLink, Byline } from "../books/book-link.tsx";
import { BookStatus } from "../books/book-status.tsx";
import { CatalogueProgress } from "../catalogue/catalogue-progress.tsx";
import { AddButton } from "../queue/add-button.tsx";
import { describeFound, type Found, FoundBooks, Summary } from "./found-books.tsx";
import { useDeviceSearch } from "./use-device-search.ts";
import type { SearchAddress } from "./use-search-address.ts";

function bookRow(book: Book): ReactElement {
  return (
    <Row
      key={book.id}
      leading={<BookCover book={book} />}
      title={<BookLink book={book} />}
      detail={
        <>
          <Byline book={book} />
          <BookStatus bookId={book.id} />
        </>
      }
      actions={<AddButton book={book} />}
    />
  );
}

function useIsReachable(): boolean {
  const { connection } = useSyncStatus();
  return connection === "online" || connection === "connecting";
}

interface FromServerProps extends SearchAddress {
  /** What the device's unfinished copy finds. */
  partial: Found;
  /** The device has the whole catalogue, and is still indexing it. */
  preparing: boolean;
}

function FromServer({ asked, typed, change, partial, preparing }: FromServerProps): ReactElement {
  // One spelling for each search, so that an earlier one is found again offline.
  const text = asked.text.trim().replace(/\s+/g, " ").toLowerCase().slice(0, SEARCH_TEXT_LIMIT);
  const state = useQuery(SearchCatalogue({ ...asked, text }));
  const reachable = useIsReachable();
  // The last results stay until the next are here, so the list does not blink at each letter.
  const [last, setLast] = useState<Found>();
  if (state.data && state.data !== last) setLast(state.data);
  const expected = !state.data && !state.error && (reachable || state.loading || preparing);
  const found = expected ? last : (state.data ?? (partial.total > 0 ? partial : undefined));
  const summary = found && describeFound(found, asked) + (found === partial ? " so far" : "");
  return (
    <>
      <Summary searching={typed !== undefined || expected} text={summary} />
      <CatalogueProgress />
      {expected && !found && !state.loading ? (
        <Skeleton rows={5} />
      ) : (
        <Loaded state={{ ...state, data: found }} what="the results" rows={5}>
          {(data) => <FoundBooks found={data} row={bookRow} asked={asked} change={change} />}
        </Loaded>
      )}
    </>
  );
}

/** The device's own copy of the catalogue answers at each keystroke. Until that is whole, the server does. */
export function SearchResults(address: SearchAddress): ReactElement {
  const { asked, typed, change } = address;
  const now = { ...asked, text: (typed ?? asked.text).trim(), page: typed === undefined ? asked.page : 1 };
  const { found, ready, preparing } = useDeviceSearch(now);
  const freshness = useIsReachable() ? "works offline" : "works offline, as of the last sync";
  return (
    <div className="section">
      {ready ? (
        <>
          <Summary text={`${describeFound(found, now)} · ${freshness}`} />
          <FoundBooks found={found} row={bookRow} asked={now} change={change} />
        </>
      ) : (
        <FromServer {...address} partial={found} preparing={preparing} />
      )}
    </div>
  );
}
