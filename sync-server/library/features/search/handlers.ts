import { UnavailableTitles } from "../../../../shared/library/availability.ts";
import { Catalogue } from "../../../../shared/library/catalogue.ts";
import { SearchCatalogue } from "../../../../shared/library/search.ts";
import { answer } from "../app.ts";
import { narrowingOf } from "./browse.ts";
import { search } from "./search.ts";

export const searchHandlers = [
  answer(SearchCatalogue, (asked, { db }) => search(db, asked.text, asked.page, narrowingOf(asked)), {
    dependsOn: ({ available }) => (available ? [Catalogue, UnavailableTitles] : [Catalogue]),
    shared: true,
  }),
];
