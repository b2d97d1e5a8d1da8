import { wordsOf } from "../../../../shared/library/words.ts";
import type { Distinctions } from "../catalogue/distinctions.ts";
import { readDescription } from "../cells/description.ts";
import { readIsbn } from "../cells/isbn.ts";
import { asciiDigits, isPlaceholder, type Warn } from "../cells/text.ts";
import { quoted } from "../file-problem.ts";
import { authorsOf, nameOf } from "./names.ts";
import { unbracketed, unpunctuated, unpunctuatedTitle } from "./punctuation.ts";
import { type DataField, fieldsOf, type MarcRecord, textOf, textsOf } from "./record.ts";

/** What a record says of the work, apart from the library's copies of it. */
export interface Description {
  title: string;
  authors: string[];
  year: number | undefined;
  isbn: string | undefined;
  subjects: string[];
  publisher: string;
  description: string;
}

export interface Notes {
  warn: Warn;
  /** For what is likely to be true of many records, and is worth saying of the first only. */
  warnOnce: Warn;
}

const NO_PUBLISHER = /^(s\. ?n\.?|publisher not identified)$/i;

export function describe(record: MarcRecord, notes: Notes): Description {
  // Field 264 can also name a printer or a copyright date. Its second indicator is 1 for the publisher.
  const imprints = fieldsOf(record, "260", "264");
  const published = imprints.filter(
    ({ tag, indicators }) => tag === "260" || !/[0234]/.test(indicators[1] ?? ""),
  );
  const named = unbracketed(unpunctuated(published.flatMap((field) => textsOf(field, "b"))[0] ?? ""));
  const publisher = isPlaceholder(named) || NO_PUBLISHER.test(named) ? "" : named;
  return {
    title: titleOf(fieldsOf(record, "245")[0]),
    authors: authorsOf(record, publisher),
    year: yearOf([...published, ...imprints], record.control.get("008") ?? "", notes.warn),
    isbn: isbnOf(fieldsOf(record, "020"), notes),
    subjects: subjectsOf(record),
    publisher,
    description: readDescription(summariesOf(record), notes.warn),
  };
}

/** Field 520 may also hold a review (first indicator 1), which stands in for a summary, or advice on content (4). */
function summariesOf(record: MarcRecord): string[] {
  const fields = fieldsOf(record, "520").filter(({ indicators }) => indicators[0] !== "4");
  const summaries = fields.filter(({ indicators }) => indicators[0] !== "1");
  return (summaries.length > 0 ? summaries : fields).map((field) => textsOf(field, "ab").join(" "));
}

/** What is not imported, and sets a book apart from another with the same title and author. */
export function distinctionsOf(record: MarcRecord): Distinctions {
  const series = fieldsOf(record, "490", "440", "800", "830").flatMap((field) => textsOf(field, "v"));
  const language = /^.{35}(?!und)([a-z]{3})/s.exec(record.control.get("008") ?? "")?.[1];
  const filled = Object.entries({
    "their edition (250)": textOf(fieldsOf(record, "250")[0], "a"),
    "their number in a series (490)": series[0],
    "their language (008)": language ?? textOf(fieldsOf(record, "041")[0], "a"),
    // Such as a film beside its book. Manuscripts ("t") and print ("a") are often coded for one another.
    "their kind of material (leader)": record.leader[6]?.replace("t", "a").trim(),
  }).flatMap(([name, text]) => (text ? [[name, wordsOf(text).join(" ")]] : []));
  return Object.fromEntries(filled);
}

/** "Title: subtitle. Part 2, Its name", which tells the volumes of a work apart. */
function titleOf(field: DataField | undefined): string {
  let title = "";
  let previous = { code: "", text: "" };
  // An archive's papers may have only a form ($k) and dates ($f).
  const codes = textOf(field, "a") ? "abnp" : "kf";
  for (const subfield of field?.subfields ?? []) {
    const { code, text } = subfield;
    // German catalogues put the words that are not sorted by between << and >>.
    const part = unpunctuatedTitle(text.replace(/^[=:;] |<<|>>/g, ""));
    if (codes.includes(code) && part !== "") {
      const sign = `${previous.text.at(-1)}${text[0]}`;
      if (title === "") title = part;
      else if (code === "b") title += (sign.includes("=") ? " = " : sign.includes(";") ? "; " : ": ") + part;
      else if (code === "p" && previous.code === "n") title += `, ${part}`;
      else title += `${/[.?!]$/.test(title) ? "" : "."} ${part}`;
    }
    previous = subfield;
  }
  return /^\[[^[\]]+\]$/.test(title) ? unbracketed(title) : title;
}

function yearOf(imprints: DataField[], fixedData: string, warn: Warn): number | undefined {
  const dates = imprints.flatMap((field) => textsOf(field, "c")).map(asciiDigits);
  const coded = /^.{6}[^b](1\d{3}|20\d\d)/s.exec(fixedData)?.[1];
  for (const date of dates) {
    // "1971 [i.e. 1972]" corrects a misprint, and "1401 [1981]" gives the year of another calendar first.
    const year =
      /(?:i\. ?e\.,?|that is,?) ?(1\d{3}|20\d\d)(?!\d)/.exec(date)?.[1] ??
      (coded && date.includes(coded) ? coded : /(?<!\d)(1\d{3}|20\d\d)(?!\d)/.exec(date)?.[1]);
    if (year) return Number(year);
  }
  if (coded) return Number(coded);
  const unread = dates.find((date) => /\d/.test(date));
  if (unread) warn(`The year was left out: ${quoted(unread)} is not one year.`);
  return undefined;
}

/** A record lists each binding's ISBN, and a volume's own beside its set's. $z holds those known to be wrong. */
function isbnOf(fields: DataField[], { warn, warnOnce }: Notes): string | undefined {
  const isOfSet = (field: DataField): number => Number(/\bset\b/i.test(textsOf(field, "aq").join(" ")));
  const faults: string[] = [];
  const found = fields
    .toSorted((a, b) => isOfSet(a) - isOfSet(b))
    .flatMap((field) => textsOf(field, "a"))
    .flatMap((written) => {
      const text = /^(?:ISBN:? ?)?(\d[\d-]{8,}[\dX])/i.exec(written)?.[1] ?? written;
      return readIsbn([{ text, thirteen: false, mixed: false }], (fault) => faults.push(fault)) ?? [];
    });
  if (found.length === 0 && faults[0]) warn(faults[0]);
  if (new Set(found).size > 1) warnOnce("The record has several ISBNs, and only one was kept.");
  return found[0];
}

/** "France -- History -- Fiction" is three subjects. The main headings come first, in case there are too many. */
function subjectsOf(record: MarcRecord): string[] {
  const fields = fieldsOf(record, "600", "610", "611", "630", "650", "651", "653", "655");
  const headings = fields.flatMap((field) =>
    field.tag < "630" ? nameOf(field) : textsOf(field, "a").map(unpunctuated),
  );
  const subdivisions = fields.flatMap((field) => textsOf(field, "vxyz").map(unpunctuated));
  return [...new Set([...headings, ...subdivisions])].filter((subject) => !isPlaceholder(subject));
}
