import type { Kysely } from "kysely";
import {
  LAST_PUBLIC_PAGE,
  type PublicResults,
  type PublicTitle,
} from "../../../../shared/library/public-catalogue.ts";
import type { Search } from "../../../../shared/library/search.ts";
import type { Tables } from "../../database/tables.ts";
import { readUnavailable, toUnavailableTitle } from "../availability/stock-count.ts";
import { TITLE_COLUMNS, toTitle } from "../catalogue/book-rows.ts";
import { narrowingOf } from "./browse.ts";
import { search } from "./search.ts";

async function describeTitles(db: Kysely<Tables>, ids: string[]): Promise<PublicTitle[]> {
  if (ids.length === 0) return [];
  const unavailable = await readUnavailable(db, ids);
  const rows = await db.selectFrom("books").select(TITLE_COLUMNS).where("id", "in", ids).execute();
  rows.sort((one, other) => ids.indexOf(one.id) - ids.indexOf(other.id));
  return rows.map((row) => {
    // Named one by one, so that a field which titles gain later is not published by accident.
    const { id, title, author, year, isbn, subjects, publisher, shelf, description } = toTitle(row);
    const counted = unavailable.get(id);
    const details = { id, title, author, year, isbn, subjects, publisher, shelf, description };
    return { ...details, unavailable: counted && toUnavailableTitle(counted) };
  });
}

/** A page of results, with all that a visitor's list and book sheet show. */
export async function searchPublicly(
  db: Kysely<Tables>,
  asked: Search,
): Promise<Omit<PublicResults, "today">> {
  const found = await search(db, asked.text, asked.page, narrowingOf(asked));
  const ids = found.books.map(({ id }) => id);
  return { ...found, pages: Math.min(found.pages, LAST_PUBLIC_PAGE), books: await describeTitles(db, ids) };
}
