import { type Kysely, sql } from "kysely";
import { countWords, searchTextOf, type Vocabulary } from "../../../shared/library/search-words.ts";
import { chunksOf } from "./chunks.ts";
import type { BookRow } from "./rows/catalogue.ts";
import type { Tables } from "./tables.ts";

type Indexed = Pick<BookRow, "search_text">;

/** `pairsOf` a word, in SQL. Each has an index. */
export const WORD_PAIRS = [
  "substr(word, 1, 2)",
  "(substr(word, 1, 1) || substr(word, 3, 1))",
  "substr(word, 2, 2)",
];

/** Keeps `book_words` in step with rows that are written to `books`, or leave it. */
export async function recountWords(
  db: Kysely<Tables>,
  { added = [], removed = [] }: { added?: readonly Indexed[]; removed?: readonly Indexed[] },
): Promise<void> {
  const changes: Vocabulary = new Map();
  for (const { search_text } of added) countWords(changes, search_text, 1);
  for (const { search_text } of removed) countWords(changes, search_text, -1);
  // In order, so that two transactions never wait for each other's rows.
  for (const words of chunksOf([...changes.keys()].sort())) {
    await db
      .insertInto("book_words")
      .values(words.map((word) => ({ word, titles: changes.get(word) as number })))
      .onConflict((conflict) =>
        conflict.column("word").doUpdateSet({ titles: sql`book_words.titles + excluded.titles` }),
      )
      .execute();
    if (removed.length === 0) continue;
    await db.deleteFrom("book_words").where("word", "in", words).where("titles", "<=", 0).execute();
  }
}

/** Works out every title's `search_text` again, and `book_words` from them. */
export async function reindexTitles(db: Kysely<Tables>): Promise<void> {
  const books = await db.selectFrom("books").select(["number", "title", "author", "isbn"]).execute();
  const added = books.map((book) => ({ number: book.number, search_text: searchTextOf(book) }));
  for (const rows of chunksOf(added)) {
    const values = rows.map(({ number, search_text }) => sql`(${sql.lit(number)}, ${search_text})`);
    await sql`with fresh (number, search_text) as (values ${sql.join(values)})
      update books set search_text = fresh.search_text from fresh where books.number = fresh.number`.execute(
      db,
    );
  }
  await db.deleteFrom("book_words").execute();
  await recountWords(db, { added });
}
