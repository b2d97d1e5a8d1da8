import {
  type Expression,
  type Kysely,
  type RawBuilder,
  type SelectQueryBuilder,
  type SqlBool,
  sql,
} from "kysely";
import type { Book } from "../../../../shared/library/catalogue.ts";
import { SEARCH_PAGE_SIZE } from "../../../../shared/library/search.ts";
import {
  openingsOf,
  type Reading,
  readingOf,
  typedWordsOf,
} from "../../../../shared/library/search-reading.ts";
import { nearReadingsOf } from "../../../../shared/library/search-slips.ts";
import { dialectOf } from "../../database/dialect.ts";
import type { Tables } from "../../database/tables.ts";
import { BOOK_COLUMNS, toBook } from "../catalogue/book-rows.ts";
import { nearbyWords } from "./nearby-words.ts";

interface Results {
  books: Book[];
  total: number;
  pages: number;
  /** Nothing matches the words as they were typed. These books match what they may have meant. */
  near?: true;
}

/** Leaves out some of the books that the words find, or puts them in another order. */
export interface Narrowing {
  where?: Expression<SqlBool>;
  newestFirst?: boolean;
}

type Books = SelectQueryBuilder<Tables, "books", object>;

/** The order that `Reading` describes. Search text holds no `%` or `_`. */
function closeness({ phrases, hints }: Reading): RawBuilder<number> {
  let rank = 0;
  const next = (): RawBuilder<number> => sql.lit(rank++);
  const byPhrase = phrases.map((phrase) => {
    const byOpening = openingsOf(phrase).map(
      (start) => sql`when search_text like ${`${start}%`} then ${next()}`,
    );
    return sql`when search_text like ${`% ${phrase} %`} then case ${sql.join(byOpening, sql` `)} else ${next()} end`;
  });
  const byHint = hints.map(
    (hint) => sql`when search_text like ${`${hint[0] === "^" ? "" : "%"}${hint}%`} then ${next()}`,
  );
  return sql`case ${sql.join([...byPhrase, ...byHint], sql` `)} else ${next()} end`;
}

async function count(books: Books): Promise<number> {
  const { total } = await books
    .select((eb) => eb.fn.countAll<number>().as("total"))
    .executeTakeFirstOrThrow();
  return total;
}

interface Found {
  books: Books;
  total: number;
  reading?: Reading;
  near?: true;
}

/** By the words as typed or, where they find nothing, by the first near reading that finds something. */
async function find(db: Kysely<Tables>, text: string): Promise<Found | undefined> {
  const all = db.selectFrom("books");
  if (text.trim() === "") return { books: all, total: await count(all) };
  const findBy = async (reading: Reading): Promise<Found | undefined> => {
    if (reading.terms.length === 0) return undefined;
    const books = all.where(dialectOf(db).matches(reading.terms));
    const total = await count(books);
    return total > 0 ? { books, total, reading } : undefined;
  };

  const words = typedWordsOf(text);
  const exact = await findBy(readingOf(words));
  if (exact || words.length === 0) return exact;
  for (const reading of nearReadingsOf(words, await nearbyWords(db, words))) {
    const found = await findBy(reading);
    if (found) return { ...found, near: true };
  }
  return undefined;
}

/** Narrowing comes last, so a book that it leaves out is never replaced by others that are spelt like it. */
export async function search(
  db: Kysely<Tables>,
  text: string,
  page: number,
  { where, newestFirst }: Narrowing = {},
): Promise<Results> {
  const found = await find(db, text);
  if (!found) return { books: [], total: 0, pages: 0 };

  let books = where ? found.books.where(where) : found.books;
  const total = where ? await count(books) : found.total;
  if (newestFirst) books = books.orderBy("number", "desc");
  else if (found.reading) books = books.orderBy(closeness(found.reading));
  const rows = await books
    .select(BOOK_COLUMNS)
    .orderBy("title_key")
    .orderBy("books.id")
    .limit(SEARCH_PAGE_SIZE)
    .offset((page - 1) * SEARCH_PAGE_SIZE)
    .execute();
  const results = { books: rows.map(toBook), total, pages: Math.ceil(total / SEARCH_PAGE_SIZE) };
  return found.near && total > 0 ? { ...results, near: true } : results;
}
