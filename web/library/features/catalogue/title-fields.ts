import ISBN from "isbn3";
import * as v from "valibot";
import { type Title, TitleChanges } from "../../../../shared/library/catalogue.ts";
import { faultsOf } from "../staff/use-edits.ts";

export type TitleFields = Record<keyof TitleChanges, string>;

export function fieldsOf(title: Partial<Title>): TitleFields {
  return {
    title: title.title ?? "",
    author: title.author ?? "",
    year: String(title.year ?? ""),
    shelf: title.shelf ?? "",
    isbn: title.isbn ?? "",
    publisher: title.publisher ?? "",
    subjects: title.subjects?.join("; ") ?? "",
  };
}

/** The 13 digits of an ISBN of either length, if its check digit is right. */
export function isbnIn(text: string): string | undefined {
  return ISBN.parse(text.replace(/[\s-]/g, "").toUpperCase())?.isbn13;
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
