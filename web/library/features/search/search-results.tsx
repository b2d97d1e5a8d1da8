import "./search.css";
import { LoaderCircle } from "lucide-react";
import { type ReactElement, useState } from "react";
import { SEARCH_PAGE_SIZE, SEARCH_TEXT_LIMIT, SearchCatalogue } from "../../../../shared/library/search.ts";
import { useQuery, useSyncStatus } from "../../../bus/react/index.ts";
import { Loaded, plural, Skeleton } from "../../ui/index.ts";
import { CatalogueProgress } from "../catalogue/catalogue-progress.tsx";
import { useCatalogueSearch } from "../catalogue/use-catalogue-search.ts";
import { type Asked, type Found, FoundBooks } from "./found-books.tsx";

const count = ({ total }: Found, text: string): string =>
  `${plural(total, "book")} ${text ? "found" : "in the catalogue"}`;

function Summary({ searching, text }: { searching?: boolean; text: string | undefined }): ReactElement {
  return (
    <p className="search-summary muted small" aria-live="polite">
      {searching && <LoaderCircle className="spinning" />}
      {searching ? "Searching…" : text}
    </p>
  );
}

interface FromServerProps extends Asked {
  typing: boolean;
  /** What the device's unfinished copy finds. */
  partial: Found;
  /** The device has the whole catalogue, and is still indexing it. */
  preparing: boolean;
}

function FromServer({ typing, partial, preparing, ...asked }: FromServerProps): ReactElement {
  const { text, page } = asked;
  // One spelling for each search, so that an earlier one is found again offline.
  const spelling = text.replace(/\s+/g, " ").toLowerCase().slice(0, SEARCH_TEXT_LIMIT);
  const state = useQuery(SearchCatalogue({ text: spelling, page }));
  const { connection } = useSyncStatus();
  const reachable = connection === "online" || connection === "connecting";
  // The last results stay until the next are here, so the list does not blink at each letter.
  const [last, setLast] = useState<Found>();
  if (state.data && state.data !== last) setLast(state.data);
  const expected = !state.data && !state.error && (reachable || state.loading || preparing);
  const found = expected ? last : (state.data ?? (partial.total > 0 ? partial : undefined));
  const summary = found && count(found, text) + (found === partial ? " so far" : "");
  return (
    <>
      <Summary searching={typing || expected} text={summary} />
      <CatalogueProgress />
      {expected && !found && !state.loading ? (
        <Skeleton rows={5} />
      ) : (
        <Loaded state={{ ...state, data: found }} what="the results" rows={5}>
          {(data) => <FoundBooks found={data} {...asked} />}
        </Loaded>
      )}
    </>
  );
}

/** The device's own copy of the catalogue answers at each keystroke. Until that is whole, the server does. */
export function SearchResults({ typed, ...asked }: Asked & { typed: string | undefined }): ReactElement {
  const now = typed === undefined ? asked : { ...asked, text: typed.trim(), page: 1 };
  const { titles, total, ready, preparing } = useCatalogueSearch(now.text, now.page * SEARCH_PAGE_SIZE);
  const books = titles.slice((now.page - 1) * SEARCH_PAGE_SIZE);
  const found = { books, total, pages: Math.ceil(total / SEARCH_PAGE_SIZE) };
  return (
    <div className="section">
      {ready ? (
        <>
          <Summary text={`${count(found, now.text)} · works offline`} />
          <FoundBooks found={found} {...now} />
        </>
      ) : (
        <FromServer typing={typed !== undefined} partial={found} preparing={preparing} {...asked} />
      )}
    </div>
  );
}
