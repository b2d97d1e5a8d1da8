import { type Expression, type Kysely, type RawBuilder, type SqlBool, sql } from "kysely";
import type { Book } from "../../../../shared/library/catalogue.ts";
import { SEARCH_PAGE_SIZE } from "../../../../shared/library/search.ts";
import { wordsOf } from "../../../../shared/library/words.ts";
import { dialectOf } from "../../database/dialect.ts";
import type { Tables } from "../../database/tables.ts";
import { BOOK_COLUMNS, keyOf, toBook } from "../catalogue/book-rows.ts";

interface Results {
  books: Book[];
  total: number;
  pages: number;
}

/** Leaves out some of the books that the words find, or puts them in another order. */
export interface Narrowing {
  where?: Expression<SqlBool>;
  newestFirst?: boolean;
}

const SPACED_ISBN = /^\s*97[89]([ -]?\d){10}\s*$/;

/** The very title first, then titles that start with the words, then whole words, then the rest. */
function closeness(words: string[]): RawBuilder<number> {
  const phrase = keyOf(words);
  return sql`case
    when title_key = ${phrase} then 0
    when title_key like ${`${phrase} %`} then 1
    when ' ' || search_text || ' ' like ${`% ${phrase} %`} then 2
    when title_key like ${`${phrase}%`} then 3
    else 4 end`;
}

export async function search(
  db: Kysely<Tables>,
  text: string,
  page: number,
  { where, newestFirst }: Narrowing = {},
): Promise<Results> {
  const words = wordsOf(SPACED_ISBN.test(text) ? text.replace(/\D/g, "") : text);
  if (words.length === 0 && text.trim() !== "") return { books: [], total: 0, pages: 0 };

  const all = where ? db.selectFrom("books").where(where) : db.selectFrom("books");
  const found = words.length > 0 ? all.where(dialectOf(db).matches([...new Set(words)])) : all;
  const { total } = await found
    .select((eb) => eb.fn.countAll<number>().as("total"))
    .executeTakeFirstOrThrow();
  const rows = await (newestFirst
    ? found.orderBy("number", "desc")
    : words.length > 0
      ? found.orderBy(closeness(words))
      : found
  )
    .select(BOOK_COLUMNS)
    .orderBy("title_key")
    .orderBy("number")
    .limit(SEARCH_PAGE_SIZE)
    .offset((page - 1) * SEARCH_PAGE_SIZE)
    .execute();
  return { books: rows.map(toBook), total, pages: Math.ceil(total / SEARCH_PAGE_SIZE) };
}
