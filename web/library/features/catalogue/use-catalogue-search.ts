import { useEffect, useMemo, useSyncExternalStore } from "react";
import { Catalogue } from "../../../../shared/library/catalogue.ts";
import { useCollection } from "../../../bus/react/index.ts";
import { CatalogueIndex } from "./catalogue-index.ts";
import type { Matches } from "./title-matching.ts";

/** One for the page, so that leaving a screen does not throw the work away. */
const index = new CatalogueIndex();

interface LocalMatches extends Matches {
  /** The whole catalogue was searched. Until then, it finds only what has been downloaded so far. */
  ready: boolean;
  /** It needs no connection to become `ready`, only a moment to read what the device holds. */
  preparing: boolean;
}

/** Searches this device's copy of the catalogue. With no words, it lists the catalogue by title. */
export function useCatalogueSearch(text: string, limit: number): LocalMatches {
  const { rows, complete, loading } = useCollection(Catalogue);
  useEffect(() => {
    if (!loading) void index.follow(rows, complete);
  }, [rows, complete, loading]);
  const { whole, search } = useSyncExternalStore(index.subscribe, index.get);
  const matches = useMemo(() => search(text, limit), [search, text, limit]);
  return { ...matches, ready: whole, preparing: !whole && (loading || complete) };
}
