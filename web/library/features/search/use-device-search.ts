import { useMemo } from "react";
import { UnavailableTitles } from "../../../../shared/library/availability.ts";
import { SEARCH_PAGE_SIZE, type Search } from "../../../../shared/library/search.ts";
import { useCatalogueSearch } from "../catalogue/use-catalogue-search.ts";
import { useTable } from "../use-table.ts";
import { filterFor, newestOf } from "./browsing.ts";
import type { Found } from "./found-books.tsx";

interface DeviceSearch {
  found: Found;
  /** The device holds all that this search needs. */
  ready: boolean;
  /** It needs no connection to become `ready`, only a moment. */
  preparing: boolean;
}

/** One page of a search, from this device's copy of the catalogue. */
export function useDeviceSearch({ text, page, subject, author, available, newest }: Search): DeviceSearch {
  const unavailable = useTable(UnavailableTitles);
  // Any loan changes that table, and only a search for what is available need run again.
  const needed = available ? unavailable : undefined;
  const keep = useMemo(
    () => filterFor({ subject, author }, needed && ((id) => needed.complete && !needed.rows.has(id))),
    [subject, author, needed],
  );
  const limit = page * SEARCH_PAGE_SIZE;
  const { titles, total, near, ready, preparing } = useCatalogueSearch(text, newest ? Infinity : limit, keep);
  const ordered = useMemo(() => (newest ? newestOf(titles, limit) : titles), [titles, newest, limit]);
  return {
    found: {
      books: ordered.slice(limit - SEARCH_PAGE_SIZE),
      total,
      near,
      pages: Math.ceil(total / SEARCH_PAGE_SIZE),
    },
    ready: ready && needed?.complete !== false,
    preparing: preparing || needed?.loading === true,
  };
}
