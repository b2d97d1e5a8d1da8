import type { CopyState } from "../../../shared/library/copies.ts";
import type { ExportedCopy, TitleWithCopies } from "./paging.ts";

/** In field 003, it says whose id is in 001, and marks a record whose text needs no guessing. */
export const OWN_SOURCE = "Alexandria";

/** A new record of a book, in Unicode, at the abbreviated level and with no cataloguing punctuation. */
const LEADER = "00000nam a22000003c 4500";

/** What XML cannot hold, and an ampersand that would be taken for the start of what stands in for that. */
const NEEDS_REFERENCE = /(?![\t\n\r])[\p{Cc}\ufffe\uffff]|&(?=#x)/giu;
const XML_ESCAPES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  "\t": "&#9;",
  "\n": "&#10;",
  "\r": "&#13;",
};

/** Koha's flags. It has none for a repair, which is written as damaged ($4) and not for loan ($7). */
const STATE_FLAGS: Record<CopyState, Record<string, string>> = {
  withdrawn: { 0: "1" },
  lost: { 1: "1" },
  damaged: { 4: "1" },
  repair: { 4: "1", 7: "1" },
};

/** @param today as YYYY-MM-DD */
export function marcRecord(book: TitleWithCopies, today: string): string {
  const { id, title, author, year, isbn, subjects = [], publisher, shelf, description, copies } = book;
  const [mainAuthor, ...otherAuthors] = splitAuthors(author);
  const date = year !== undefined && year < 0 ? `${-year} BC` : year?.toString();
  const fields = [
    `<leader>${LEADER}</leader>`,
    controlField("001", id),
    controlField("003", OWN_SOURCE),
    controlField("008", fixedData(year, today)),
    dataField("020", "  ", { a: isbn }),
    // The shelf is here too, for a title that has no copies.
    dataField("099", "  ", { a: shelf }),
    // A first indicator of 0 says that the name is in its spoken order.
    dataField("100", "0 ", { a: mainAuthor }),
    dataField("245", mainAuthor ? "10" : "00", { a: title }),
    dataField("264", " 1", { b: publisher, c: date }),
    dataField("520", "  ", { a: description }),
    ...subjects.map((subject) => dataField("650", " 4", { a: subject })),
    ...otherAuthors.map((name) => dataField("700", "0 ", { a: name })),
    ...copies.map((copy) => copyField(copy, shelf)),
  ];
  return `<record>\n${fields.map((field) => field && `  ${field}\n`).join("")}</record>\n`;
}

function copyField({ barcode, state, note }: ExportedCopy, shelf: string | undefined): string {
  return dataField("952", "  ", { o: shelf, p: barcode, ...(state && { ...STATE_FLAGS[state], x: note }) });
}

/** Only where "; " puts them together again as they were. */
function splitAuthors(author: string): string[] {
  const names = author.split("; ");
  return names.every((name) => name !== "" && name === name.trim()) ? names : [author];
}

/** Forty characters: the day the record was made, the year of publication, and "|" for what is not coded. */
function fixedData(year: number | undefined, today: string): string {
  const published =
    year === undefined ? "nuuuuuuuu" : year < 1 ? "b        " : `s${String(year).padStart(4, "0")}    `;
  return `${today.slice(2).replaceAll("-", "")}${published}xx ${"|".repeat(14)} ||und d`;
}

function controlField(tag: string, text: string): string {
  return `<controlfield tag="${tag}">${escaped(text)}</controlfield>`;
}

/** Gives "" for a field that has nothing in it. */
function dataField(tag: string, indicators: string, texts: Record<string, string | undefined>): string {
  const subfields = Object.entries(texts)
    .map(([code, text]) => (text ? `<subfield code="${code}">${escaped(text)}</subfield>` : ""))
    .join("");
  return (
    subfields &&
    `<datafield tag="${tag}" ind1="${indicators[0]}" ind2="${indicators[1]}">${subfields}</datafield>`
  );
}

/** MARC's own way to write a character that it cannot carry is the text `&#x001B;`. */
function escaped(text: string): string {
  const reference = (character: string): string =>
    `&#x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")};`;
  return text
    .replace(NEEDS_REFERENCE, reference)
    .replace(/[&<>\t\n\r]/g, (sign) => XML_ESCAPES[sign] ?? sign);
}
