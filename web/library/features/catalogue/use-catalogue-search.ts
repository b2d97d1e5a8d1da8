import { useMemo, useSyncExternalStore } from "react";
import { Catalogue } from "../../../../shared/library/catalogue.ts";
import { useTable } from "../use-table.ts";
import { CatalogueIndex } from "./catalogue-index.ts";
import type { Matches, TitleFilter } from "./title-matching.ts";

const createIndex = (): CatalogueIndex => new CatalogueIndex();

interface LocalMatches extends Matches {
  /** The whole catalogue was searched. Until then, it finds only what has been downloaded so far. */
  ready: boolean;
  /** It needs no connection to become `ready`, only a moment to read what the device holds. */
  preparing: boolean;
}

/** Searches this device's copy of the catalogue. With no words, it lists the catalogue by title. */
export function useCatalogueSearch(text: string, limit: number, keep?: TitleFilter): LocalMatches {
  const { rows, complete, loading } = useTable(Catalogue);
  const index = rows.index(createIndex);
  const { whole, search } = useSyncExternalStore(index.subscribe, index.get);
  const matches = useMemo(() => search(text, limit, keep), [search, text, limit, keep]);
  return { ...matches, ready: whole, preparing: !whole && (loading || complete) };
}
