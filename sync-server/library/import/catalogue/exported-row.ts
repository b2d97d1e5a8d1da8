import { TITLE_LIMITS } from "../../../../shared/library/catalogue.ts";
import { matchKey } from "../../../../shared/library/import/match-key.ts";
import type { BookField } from "../../../../shared/library/import/options.ts";
import { splitList, unguardText } from "../../export/cell-text.ts";
import { readCopies } from "../cells/copies.ts";
import { limitDescription } from "../cells/description.ts";
import { readIsbn } from "../cells/isbn.ts";
import { limitSubjects } from "../cells/subjects.ts";
import { shortened, type Warn } from "../cells/text.ts";
import { readYear } from "../cells/year.ts";
import type { Mapping } from "../list/table-kind.ts";
import type { Row } from "../table/table.ts";
import type { Entry } from "./entry.ts";
import { absencesIn } from "./row-copies.ts";

/** A row of our own export holds what a librarian typed, and is taken to the letter. */
export function readExportedRow(
  id: string,
  row: Row,
  mapping: Mapping<BookField>,
  warn: Warn,
): Entry | string {
  const all = (field: BookField): string[] =>
    mapping[field].map((index) => unguardText((row.cells[index] ?? "").replaceAll("\0", "")).trim());
  const one = (field: BookField): string => all(field)[0] ?? "";
  if (one("title") === "") return "The title is empty.";
  const fullTitle = [one("title"), one("subtitle")].filter(Boolean).join(": ");
  const title = shortened(fullTitle, TITLE_LIMITS.title, "title", warn);
  const author = shortened(
    all("author").filter(Boolean).join("; "),
    TITLE_LIMITS.author,
    "list of authors",
    warn,
  );
  const [, year, before] = /^(\d{1,4})( BC)?$/.exec(one("year")) ?? [];
  const isbns = all("isbn").map((text) => ({ text, thirteen: false, mixed: false }));
  const barcodes = readCopies(one("copies"), all("barcode").flatMap(splitList), warn);
  return {
    line: row.line,
    id,
    matchKey: matchKey(title, author),
    title,
    author,
    year: year === undefined ? readYear(one("year"), false, warn) : Number(year) * (before ? -1 : 1),
    isbn: /^\d{13}$/.test(one("isbn")) ? one("isbn") : readIsbn(isbns, warn),
    subjects: limitSubjects(all("subjects").flatMap(splitList), warn),
    publisher: shortened(one("publisher"), TITLE_LIMITS.publisher, "publisher", warn),
    shelf: shortened(one("shelf"), TITLE_LIMITS.shelf, "shelf", warn),
    description: limitDescription(one("description"), warn),
    barcodes,
    absences: absencesIn(all, barcodes, warn, splitList),
  };
}
