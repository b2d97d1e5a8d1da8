import ISBN from "isbn3";
import * as v from "valibot";
import { awaitsDetails, type Title, TitleChanges } from "../../../../shared/library/catalogue.ts";
import { faultsOf } from "../staff/use-edits.ts";

export type TitleFields = Record<keyof TitleChanges, string>;

export function fieldsOf(title: Partial<Title>): TitleFields {
  const { title: name = "", isbn } = title;
  return {
    title: awaitsDetails({ title: name, isbn }) ? "" : name,
    author: title.author ?? "",
    year: String(title.year ?? ""),
    shelf: title.shelf ?? "",
    isbn: title.isbn ?? "",
    publisher: title.publisher ?? "",
    description: title.description ?? "",
    subjects: title.subjects?.join("; ") ?? "",
  };
}

/** The 13 digits of an ISBN of either length, if its check digit is right. A scanner may add the price code beside it. */
export function isbnIn(text: string): string | undefined {
  const digits = text.toUpperCase().replace(/^\s*ISBN(-1[03])?:?|[\s\p{Pd}]/gu, "");
  return ISBN.parse(digits.replace(/^(97[89]\d{10})(\d{2}|\d{5})$/, "$1"))?.isbn13;
}

/** Reads what was typed. A field that is left out of `typed` is left out of the changes. */
export function readFields(typed: Partial<TitleFields>): {
  changes: TitleChanges;
  faults: Partial<TitleFields>;
} {
  const { year, isbn, subjects, ...texts } = typed;
  const listed = subjects?.split(";").map((subject) => subject.trim());
  const parsed = v.safeParse(TitleChanges, {
    ...texts,
    ...(year !== undefined && { year: year.trim() === "" ? null : Number(year) }),
    ...(isbn !== undefined && { isbn: isbnIn(isbn) ?? "" }),
    ...(listed && { subjects: [...new Set(listed.filter(Boolean))] }),
  });
  const faults: Partial<TitleFields> = faultsOf(parsed.issues);
  if (isbn?.trim() && !isbnIn(isbn))
    faults.isbn = "This is not an ISBN. Check each digit, or leave it empty.";
  return { changes: parsed.success ? parsed.output : {}, faults };
}
