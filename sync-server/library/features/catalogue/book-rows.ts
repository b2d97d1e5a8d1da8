import type { Book, Title } from "../../../../shared/library/catalogue.ts";
import { matchKey } from "../../../../shared/library/import/match-key.ts";
import { searchTextOf } from "../../../../shared/library/search-words.ts";
import { wordsOf } from "../../../../shared/library/words.ts";
import type { BookRow } from "../../database/rows/catalogue.ts";
import type { Tables } from "../../database/tables.ts";

export const BOOK_COLUMNS = ["books.id", "books.title", "books.author", "books.year"] as const;
export const TITLE_COLUMNS = [
  ...BOOK_COLUMNS,
  "books.isbn",
  "books.subjects",
  "books.publisher",
  "books.shelf",
  "books.description",
  "books.cover",
] as const;

type BookColumns = Pick<BookRow, "id" | "title" | "author" | "year">;
type TitleColumns = BookColumns &
  Pick<BookRow, "isbn" | "subjects" | "publisher" | "shelf" | "description" | "cover">;

export function toBook({ id, title, author, year }: BookColumns): Book {
  return year === null ? { id, title, author } : { id, title, author, year };
}

export function toTitle(row: TitleColumns): Title {
  const title: Title = toBook(row);
  if (row.isbn) title.isbn = row.isbn;
  if (row.subjects !== "[]") title.subjects = JSON.parse(row.subjects);
  if (row.publisher) title.publisher = row.publisher;
  if (row.shelf) title.shelf = row.shelf;
  if (row.description) title.description = row.description;
  if (row.cover) title.cover = row.cover;
  return title;
}

/** PostgreSQL refuses an index entry of more than about 2,700 bytes. */
const LONGEST_KEY = 300;

export function keyOf(words: readonly string[]): string {
  const key = words.join(" ");
  return key.length > LONGEST_KEY ? [...key].slice(0, LONGEST_KEY).join("") : key;
}

export function toBookRow(number: number, book: Title): BookRow {
  return {
    number,
    id: book.id,
    title: book.title,
    author: book.author,
    year: book.year ?? null,
    isbn: book.isbn || null,
    subjects: JSON.stringify(book.subjects ?? []),
    publisher: book.publisher ?? "",
    shelf: book.shelf ?? "",
    description: book.description ?? "",
    title_key: keyOf(wordsOf(book.title)),
    match_key: matchKey(book.title, book.author),
    search_text: searchTextOf(book),
    cover: book.cover ?? null,
  };
}

/** Something that books have in common. */
export interface Tag {
  key: string;
  kind: "author" | "subject";
  label: string;
}

export function tagsOf({ author, subjects = [] }: Title): Tag[] {
  const tags = new Map<string, Tag>();
  const add = (kind: Tag["kind"], label: string): void => {
    // Sorted, so that "Woolf, Virginia" is "Virginia Woolf".
    const words = wordsOf(label).sort();
    const key = keyOf([kind, ...words]);
    if (words.length > 0) tags.set(key, { key, kind, label: label.trim() });
  };
  for (const name of author.split(";")) add("author", name);
  for (const subject of subjects) add("subject", subject);
  return [...tags.values()];
}

export function toTagRows(number: number, book: Title): Tables["book_tags"][] {
  return tagsOf(book).map(({ key }) => ({ tag: key, book_number: number }));
}
