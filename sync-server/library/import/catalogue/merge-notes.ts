import { wordsOf } from "../../../../shared/library/words.ts";
import { quoted } from "../file-problem.ts";
import type { Entry } from "./entry.ts";
import { type HeldBook, hashOf } from "./held-books.ts";
import { type Description, publishersAgree } from "./same-book.ts";

export function nameOf({ title, author }: Description): string {
  return author ? `${quoted(title)} by ${quoted(author)}` : quoted(title);
}

/** What a row says that its book does not, as in `shelf "B4" and year 1931`. An import never edits a book. */
export function droppedFrom(entry: Entry, book: HeldBook): string | undefined {
  const { author, year, isbn, publisher, shelf } = entry;
  const subjects = entry.subjects.filter((subject) => !book.subjects.includes(subject));
  const numbers = (title: string): string[] => wordsOf(title).filter((word) => /^\d+$/.test(word));
  const isNumbered =
    entry.title !== book.title &&
    entry.asWritten &&
    numbers(entry.title).some((number) => !numbers(book.title).includes(number));
  const dropped = [
    isNumbered && `title ${quoted(entry.title)}`,
    author && !book.author && `author ${quoted(author)}`,
    year !== undefined && year !== book.year && `year ${year}`,
    isbn && isbn !== book.isbn && `ISBN ${isbn}`,
    publisher &&
      !(book.publisher && publishersAgree(publisher, book.publisher)) &&
      `publisher ${quoted(publisher)}`,
    shelf && shelf.toLowerCase() !== book.shelf.toLowerCase() && `shelf ${quoted(shelf)}`,
    subjects.length > 0 && `${subjects.length > 1 ? "subjects" : "subject"} ${quoted(subjects.join("; "))}`,
    entry.description && hashOf(entry.description) !== book.descriptionHash && "description",
  ].filter((each) => typeof each === "string" && each !== "");
  if (dropped.length === 0) return undefined;
  const last = dropped.pop();
  return dropped.length > 0 ? `${dropped.join(", ")} and ${last}` : `${last}`;
}
