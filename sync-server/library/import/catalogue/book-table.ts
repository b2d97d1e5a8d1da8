import { BOOK_FIELDS, type BookField, REPEATABLE_FIELDS } from "../../../../shared/library/import/options.ts";
import { fold } from "../../../../shared/library/words.ts";
import { readIsbn } from "../cells/isbn.ts";
import { cleanText } from "../cells/text.ts";
import { headerKey } from "../list/headers.ts";
import { TOTALS } from "../list/row-checks.ts";
import type { Guess, Mapping, TableKind } from "../list/table-kind.ts";
import type { Row } from "../table/table.ts";
import { meaningOf, recognise } from "./column-names.ts";
import { reviewDescription } from "./description-column.ts";
import { mayTellApart } from "./distinctions.ts";
import { fillInDittos } from "./dittos.ts";
import { type Entry, entryReader } from "./entry.ts";
import { impliedHeader } from "./implied-header.ts";
import { ROLES } from "./row-authors.ts";

const READING_STATUS =
  /^(to[- ]read|want to read|(currently[- ]|stopped[- ])?reading|read|did[- ]not[- ]finish)$/i;

function review(guess: Guess<BookField>): string | undefined {
  const { mapping, guessed } = guess;
  if (guessed.includes("author")) addOtherAuthors(guess);
  reviewNameParts(guess);
  if (guessed.includes("shelf") && shelvesAreReadingStatuses(guess)) mapping.shelf = [];
  reviewDescription(guess);
  if (mapping.title.length === 0)
    return isListOfIsbns(guess) ? undefined : "no column is named as the title.";
  if (guessed.includes("title") && isListOfSomethingElse(guess)) {
    return "this does not look like a list of books: no column is named as the title or the author.";
  }
  return undefined;
}

function addOtherAuthors({ names, mapping }: Guess<BookField>): void {
  // Goodreads puts translators, illustrators and narrators among its "Additional Authors".
  if (names.some((name) => headerKey(name) === "exclusiveshelf")) return;
  const taken = Object.values(mapping).flat();
  for (const meaning of ["co-author", "editor"]) {
    for (const [index, name] of names.entries()) {
      if (meaningOf(name) === meaning && !taken.includes(index)) mapping.author.push(index);
    }
  }
}

/** Beside an author column, a "Surname" is a donor's or a borrower's, unless it repeats the author's as in Libib. */
function reviewNameParts({ names, mapping, guessed, top = [] }: Guess<BookField>): void {
  const [author] = mapping.author.filter(
    (index) => !/^(co-author|editor)$/.test(meaningOf(names[index] ?? "") ?? ""),
  );
  const [surname] = mapping["last-name"];
  const guessedParts = (["first-name", "last-name"] as const).filter((field) => guessed.includes(field));
  if (author === undefined && surname === undefined) {
    for (const field of guessedParts) mapping[field] = [];
  } else if (author !== undefined && surname !== undefined && guessed.includes("last-name")) {
    const both = top
      .map(({ cells }) => [cells[author], cells[surname]].map((cell) => fold(cleanText(cell ?? ""))))
      .filter((pair) => pair.every(Boolean));
    const repeating = both.filter(([full = "", last = ""]) => full.includes(last));
    if (repeating.length < both.length / 2) for (const field of guessedParts) mapping[field] = [];
  }
}

/** As in BookWyrm's export, where a reader's own shelves come with the day that the book was put there. */
function shelvesAreReadingStatuses({ names, mapping, top = [] }: Guess<BookField>): boolean {
  const shelves = top.map(({ cells }) => cleanText(cells[mapping.shelf[0] ?? -1] ?? "")).filter(Boolean);
  const statuses = shelves.filter((shelf) => READING_STATUS.test(shelf));
  return statuses.length > shelves.length / 2 || names.some((name) => headerKey(name) === "shelfdate");
}

/** Not if a column that we do not know might hold the titles. */
function isListOfIsbns({ names, mapping, guessed, top = [] }: Guess<BookField>): boolean {
  const taken = Object.values(mapping).flat();
  const mightBeTitles = (name: string, index: number): boolean =>
    !taken.includes(index) && !meaningOf(name) && top.some(({ cells }) => /\p{L}/u.test(cells[index] ?? ""));
  return mapping.isbn.length > 0 && !(guessed.includes("title") && names.some(mightBeTitles));
}

/** A list of members has a "Name" too. */
function isListOfSomethingElse({ names, mapping }: Guess<BookField>): boolean {
  return (
    meaningOf(names[mapping.title[0] ?? 0] ?? "") === "name" &&
    mapping.author.length + mapping.isbn.length === 0
  );
}

/** A printed list ends with totals. A book that is called "Total" has an author or an ISBN. */
function holdsTotals({ cells }: Row, mapping: Mapping<BookField>): boolean {
  const text = (index: number): string => cleanText(cells[index] ?? "");
  if (!TOTALS.test(text(mapping.title[0] ?? -1))) return false;
  const identifying = [...mapping.author, ...mapping["last-name"], ...mapping.id];
  if (identifying.some((index) => !/^\d*$/.test(text(index)))) return false;
  const isbns = mapping.isbn.map((index) => ({ text: text(index), thirteen: true, mixed: true }));
  return !readIsbn(isbns, () => {});
}

export const bookTable: TableKind<BookField, Entry> = {
  noun: "a book",
  fields: BOOK_FIELDS,
  repeatable: REPEATABLE_FIELDS.catalogue,
  cumulative: ["isbn", "subjects", "year"],
  oftenEmpty: ["publisher", "shelf", "barcode", "description"],
  recognise,
  impliedHeader,
  review,
  consults: (name) => mayTellApart(name) || ROLES.test(name),
  rowReader(body) {
    // Our own export is taken to the letter.
    if (body.mapping.id.length === 0) fillInDittos(body.rows);
    const readEntry = entryReader(body);
    return (row, warn) =>
      holdsTotals(row, body.mapping) ? "The row holds totals, not a book." : readEntry(row, warn);
  },
  writesOf: (entry) => entry.barcodes.length,
};
