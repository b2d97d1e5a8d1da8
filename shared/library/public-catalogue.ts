import * as v from "valibot";
import type { UnavailableTitle } from "./availability.ts";
import type { Title } from "./catalogue.ts";
import { wholeNumber } from "./fields.ts";
import { get, post } from "./route.ts";
import { Search } from "./search.ts";

/** A later page makes the server sort more titles, and SQLite does nothing else meanwhile. */
export const LAST_PUBLIC_PAGE = 100;

const PublicSearch = v.object({ ...Search.entries, page: v.optional(wholeNumber(1, LAST_PUBLIC_PAGE), 1) });

/** It has no photo of its cover: files need a sign-in. */
export type PublicTitle = Omit<Title, "cover" | "unknownIsbn" | "number"> & {
  /** Left out where a copy is free. */
  unavailable?: UnavailableTitle;
};

export interface PublicResults {
  books: PublicTitle[];
  total: number;
  /** At most `LAST_PUBLIC_PAGE`, however many titles were found. */
  pages: number;
  /** These match only what the words may have meant. */
  near?: boolean;
  /** The day that it is in the library, to compare due days with. */
  today: string;
}

/** The codes of the two refusals that a visitor can meet. */
export const CATALOGUE_OFF = "catalogue-off";
export const CATALOGUE_BUSY = "too-many-searches";

/** These need no sign-in, and answer only while the setting `publicCatalogue` is on. */
export const PUBLIC_ROUTES = {
  search: post<PublicResults>("/api/catalogue/search")(PublicSearch),
  /** Those with the most titles. */
  subjects: get<{ subjects: string[] }>("/api/catalogue/subjects"),
};
