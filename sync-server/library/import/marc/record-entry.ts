import { TITLE_LIMITS } from "../../../../shared/library/catalogue.ts";
import { matchKey } from "../../../../shared/library/import/match-key.ts";
import type { Entry } from "../catalogue/entry.ts";
import { limitDescription } from "../cells/description.ts";
import { limitSubjects } from "../cells/subjects.ts";
import { cleanText, shortened } from "../cells/text.ts";
import { describe, distinctionsOf, type Notes } from "./description.ts";
import { holdingsOf } from "./items.ts";
import { ownIdOf, readOwnRecord } from "./own-record.ts";
import { type DataField, fieldsOf, type MarcRecord, textOf } from "./record.ts";

/** By the type of record, which is position 6 of the leader. */
const NOT_BOOKS: [types: string, reason: string][] = [
  ["z", "This is an authority record, which describes a name or a subject and not a book."],
  [
    "uvxy",
    "This is a holdings record, not a book. Its copies are read only where they are in the book's own record.",
  ],
  ["w", "This is a classification record, not a book."],
  ["q", "This is a community information record, not a book."],
];
export const UNIMARC_ADVICE = "Export the catalogue as MARC 21 or as CSV, and import that.";

/** UNIMARC is stored as MARC 21 is, with other meanings for its tags. Its title is in 200. */
export function isUnimarc(record: MarcRecord): boolean {
  return fieldsOf(record, "245").length === 0 && textOf(fieldsOf(record, "200")[0], "a") !== "";
}

/** Gives the book, or the reason why the record is none. */
export function entryOf(record: MarcRecord, line: number, notes: Notes): Entry | string {
  const refusal = whyNoBook(record);
  if (refusal) return refusal;
  const { warn } = notes;
  warnOfScripts(record, notes);

  const id = ownIdOf(record);
  // PostgreSQL stores neither a NUL nor half a surrogate pair.
  const tidy = withText(record, id ? (text) => text.replace(/[\0\p{Cs}]/gu, "") : cleanField);
  const book = id ? readOwnRecord(tidy, warn) : { ...describe(tidy, notes), ...holdingsOf(tidy, notes) };
  if (book.title === "") return whyNoTitle(fieldsOf(record, "245")[0]);

  const title = shortened(book.title, TITLE_LIMITS.title, "title", warn);
  const author = shortened(book.authors.join("; "), TITLE_LIMITS.author, "list of authors", warn);
  const { year, isbn, subjects, publisher, shelf, description, barcodes, absences } = book;
  if (!id && [title, author, publisher, shelf, ...subjects].some((text) => text.includes("\ufffd")))
    warn("The record has a damaged character (\ufffd). Check the file's encoding.");
  return {
    line,
    id,
    matchKey: matchKey(title, author),
    title,
    author,
    year,
    isbn,
    subjects: limitSubjects(subjects, warn),
    publisher: shortened(publisher, TITLE_LIMITS.publisher, "publisher", warn),
    shelf: shortened(shelf, TITLE_LIMITS.shelf, "shelf", warn),
    description: limitDescription(description, warn),
    barcodes,
    absences,
    distinctions: distinctionsOf(tidy),
  };
}

function whyNoBook(record: MarcRecord): string | undefined {
  const { leader, fields } = record;
  if (isUnimarc(record)) return `The record is UNIMARC, which is not read. ${UNIMARC_ADVICE}`;
  if (leader[5] === "d") return "The record is marked as deleted.";
  if (leader === "" && fields.length === 0) return "The record has no MARC fields.";
  return NOT_BOOKS.find(([types]) => types.includes(leader[6] ?? "a"))?.[1];
}

function whyNoTitle(field: DataField | undefined): string {
  const [script] = field?.undecoded ?? [];
  return script
    ? `The title is in ${script}, which is not read from MARC-8. Export the file in UTF-8.`
    : "The record has no title (field 245).";
}

function warnOfScripts({ fields }: MarcRecord, { warn, warnOnce }: Notes): void {
  const tagsByScript = new Map<string, Set<string>>();
  for (const field of fields) {
    const { tag, undecoded = [] } = field;
    // 880 repeats another field, which $6 names, in the script of the book.
    if (tag !== "880") {
      for (const script of undecoded)
        tagsByScript.set(script, (tagsByScript.get(script) ?? new Set()).add(tag));
    } else if (/^(245|[17][01][01])/.test(textOf(field, "6"))) {
      const script = undecoded[0] ?? "its original script";
      warnOnce(`The record also gives its title or author in ${script} (field 880), which was left out.`);
    }
  }
  for (const [script, tags] of tagsByScript) {
    warn(
      `Text in ${script} was left out of field ${[...tags].join(", ")}: only Latin letters are read from MARC-8. Export the file in UTF-8.`,
    );
  }
}

/** A summary keeps its line breaks, and is cleaned when it is read. */
function cleanField(text: string, tag: string): string {
  return tag === "520" ? text : cleanText(text);
}

function withText(record: MarcRecord, change: (text: string, tag: string) => string): MarcRecord {
  const fields = record.fields.map((field) => ({
    ...field,
    subfields: field.subfields.map(({ code, text }) => ({ code, text: change(text, field.tag) })),
  }));
  return { ...record, fields };
}
