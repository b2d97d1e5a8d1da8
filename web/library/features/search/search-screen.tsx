import type { ReactElement } from "react";
import { Catalogue } from "../../../../shared/library/catalogue.ts";
import { Page } from "../../ui/index.ts";
import { useTable } from "../use-table.ts";
import { commonSubjects } from "./browsing.ts";
import { SearchForm } from "./search-form.tsx";
import { SearchResults } from "./search-results.tsx";
import { useSearchAddress } from "./use-search-address.ts";

const TYPING_PAUSE_MS = 200;

export default function SearchScreen(): ReactElement {
  const address = useSearchAddress(TYPING_PAUSE_MS);
  return (
    <Page title="Find a book">
      <SearchForm {...address} subjects={commonSubjects(useTable(Catalogue).rows)} />
      <SearchResults {...address} />
    </Page>
  );
}
