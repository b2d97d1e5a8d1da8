import * as v from "valibot";
import { placeholderTitle, TITLE_LIMITS } from "../../../../shared/library/catalogue.ts";
import { Id } from "../../../../shared/library/fields.ts";
import { matchKey } from "../../../../shared/library/import/match-key.ts";
import type { BookField } from "../../../../shared/library/import/options.ts";
import type { Absence } from "../cells/copy-states.ts";
import { readDescription } from "../cells/description.ts";
import { readIsbn } from "../cells/isbn.ts";
import { publisherIn, withoutEndMark } from "../cells/punctuation.ts";
import { limitSubjects, splitSubjects } from "../cells/subjects.ts";
import { cleanText, isPlaceholder, isSpreadsheetError, shortened, type Warn } from "../cells/text.ts";
import { fromBuddhistEra, holdsSerialDates, readYear } from "../cells/year.ts";
import type { Body, RowReader } from "../list/table-kind.ts";
import type { Row } from "../table/table.ts";
import { type AsWritten, asWrittenReader } from "./as-written.ts";
import { recognise } from "./column-names.ts";
import { type Distinctions, distinctionReader } from "./distinctions.ts";
import { readExportedRow } from "./exported-row.ts";
import { authorReader } from "./row-authors.ts";
import { type Cells, cellsOf, columnText, headersOf } from "./row-cells.ts";
import { absencesIn, copyReader } from "./row-copies.ts";
import { titleReader } from "./row-title.ts";

/** A row, read as a book. */
export interface Entry {
  line: number;
  /** Only our own export has one. */
  id: string | undefined;
  matchKey: string;
  /** `placeholderTitle(isbn)` for a row that has only an ISBN. */
  title: string;
  author: string;
  year: number | undefined;
  isbn: string | undefined;
  subjects: string[];
  publisher: string;
  shelf: string;
  description: string;
  barcodes: (string | null)[];
  /** In the order of `barcodes`. Left out where all the copies are in circulation. */
  absences?: (Absence | undefined)[] | undefined;
  distinctions?: Distinctions | undefined;
  asWritten?: AsWritten | undefined;
}

const ignore: Warn = () => {};

export function entryReader(body: Body<BookField>): RowReader<Entry> {
  const isbnOf = isbnReader(body);
  const yearsOf = yearReader(body);
  const authorsOf = authorReader(body);
  const titleOf = titleReader(body);
  const copiesOf = copyReader(body);
  const distinctionsOf = distinctionReader(body);
  const asWrittenOf = asWrittenReader(body);
  const titledRows = titledRowsByIsbn(body, isbnOf);
  const copiedIds = idsOfSeveralTitles(body);
  const isImprint = recognise(headersOf(body, "publisher")[0] ?? "")?.hint === true;

  return (row, warn) => {
    const id = cleanText(row.cells[body.mapping.id[0] ?? -1] ?? "");
    if (v.is(Id, id) && !copiedIds.has(id)) return readExportedRow(id, row, body.mapping, warn);

    const cells = cellsOf(body, row, warn);
    const [mainTitle = ""] = cells("title");
    if (isSpreadsheetError(mainTitle)) return `The title is the spreadsheet error ${mainTitle}.`;
    const isbn = isbnOf(cells, warn);
    if (!mainTitle && !isbn) {
      return body.mapping.title.length > 0
        ? "The title is empty."
        : "The row has no title, and no valid ISBN.";
    }

    const naming = mainTitle ? row : titledRows.get(isbn);
    const names = naming && naming !== row ? cellsOf(body, naming, ignore) : cells;
    const authors = [...new Set(authorsOf(naming ?? row, names, warn))];
    const title = naming ? titleOf(naming, names, authors, warn) : placeholderTitle(isbn ?? "");
    const author = shortened(authors.join("; "), TITLE_LIMITS.author, "list of authors", warn);
    if (`${title}${author}`.includes("\ufffd")) {
      warn("The title or the author has a damaged character (\ufffd). Check the file's encoding.");
    }

    const optional = (field: "publisher" | "shelf", tidy = (text: string): string => text): string => {
      const text = tidy(cells(field)[0] ?? "");
      return isPlaceholder(text) ? "" : shortened(text, TITLE_LIMITS[field], field, warn);
    };
    const years = yearsOf(cells, warn);
    // As they were written, since `cells` puts a cell on one line.
    const descriptions = cells("description").map(
      (text, at) => text && (row.cells[body.mapping.description[at] ?? -1] ?? ""),
    );
    const entry: Entry = {
      line: row.line,
      id: undefined,
      matchKey: matchKey(title, author),
      title,
      author,
      year: years[0],
      isbn,
      subjects: limitSubjects(cells("subjects").flatMap(splitSubjects), warn),
      publisher: optional("publisher", isImprint ? publisherIn : withoutEndMark),
      shelf: optional("shelf"),
      description: readDescription(descriptions, warn),
      barcodes: copiesOf(row, cells, warn),
      distinctions: distinctionsOf(row, isbn !== undefined),
    };
    entry.absences = absencesIn(cells, entry.barcodes, warn);
    entry.asWritten = mainTitle ? asWrittenOf(row, entry, years) : undefined;
    return entry;
  };
}

type IsbnReader = (cells: Cells, warn: Warn) => string | undefined;

function isbnReader(body: Body<BookField>): IsbnReader {
  const kinds = headersOf(body, "isbn").map((name) => ({
    thirteen: /13|ean/i.test(name) && !/10/.test(name),
    mixed: /uid/i.test(name),
  }));
  return (cells, warn) =>
    readIsbn(
      cells("isbn").map((text, at) => ({ text, thirteen: false, mixed: false, ...kinds[at] })),
      warn,
    );
}

/** Gives the years of all of a row's columns, the most trusted first. */
function yearReader(body: Body<BookField>): (cells: Cells, warn: Warn) => number[] {
  const inThai = headersOf(body, "year").map((name) => /\p{sc=Thai}/u.test(name));
  const western = (text: string, at: number): string => (inThai[at] ? fromBuddhistEra(text) : text);
  const serialDates = body.mapping.year.map((index, at) =>
    holdsSerialDates(columnText(body, index).map((text) => western(text, at))),
  );
  return (cells, warn) => {
    const years: number[] = [];
    for (const [at, cell] of cells("year").entries()) {
      const year = readYear(western(cell, at), serialDates[at] ?? false, years.length > 0 ? ignore : warn);
      if (year !== undefined) years.push(year);
    }
    return years;
  };
}

/** A row with only an ISBN is a copy of the book that another row names, if one does. */
function titledRowsByIsbn(body: Body<BookField>, isbnOf: IsbnReader): Map<string | undefined, Row> {
  const titles = columnText(body, body.mapping.title[0]);
  const isbnAt = (row: Row): string | undefined => isbnOf(cellsOf(body, row, ignore), ignore);
  const wanted = new Set(body.rows.filter((_, at) => titles[at] === "").flatMap((row) => isbnAt(row) ?? []));
  const found = new Map<string | undefined, Row>();
  for (const [at, row] of body.rows.entries()) {
    if (wanted.size === 0) break;
    const isbn = titles[at] && !isSpreadsheetError(titles[at]) ? isbnAt(row) : undefined;
    if (isbn && wanted.delete(isbn)) found.set(isbn, row);
  }
  return found;
}

/** Someone who adds a book to our export may type over a copy of another row, and leave its id. */
function idsOfSeveralTitles(body: Body<BookField>): Set<string> {
  const copied = new Set<string>();
  if (body.mapping.id.length === 0) return copied;
  const titles = columnText(body, body.mapping.title[0]);
  const titleById = new Map<string, string | undefined>();
  for (const [at, id] of columnText(body, body.mapping.id[0]).entries()) {
    if (!titleById.has(id)) titleById.set(id, titles[at]);
    else if (titleById.get(id) !== titles[at]) copied.add(id);
  }
  return copied;
}
