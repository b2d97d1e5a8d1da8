import * as v from "valibot";
import { collection, command, predictRow, query } from "../bus/index.ts";
import { UnavailableTitles } from "./availability.ts";
import { Id, requiredText, text, wholeNumber, withChanges } from "./fields.ts";
import { titleKey } from "./keys.ts";

export const TITLE_LIMITS = {
  title: 500,
  author: 1000,
  subject: 100,
  subjects: 20,
  publisher: 200,
  shelf: 60,
  description: 2000,
};

/** As much of a title as a list shows. Several authors are joined by "; ". */
export const Book = v.object({
  id: Id,
  title: text(TITLE_LIMITS.title),
  author: text(TITLE_LIMITS.author),
  year: v.optional(v.number()),
});
export type Book = v.InferOutput<typeof Book>;

/** A row of the catalogue. An empty field is left out, since a phone holds every row. */
export const Title = v.object({
  id: v.string(),
  title: v.string(),
  author: v.string(),
  year: v.optional(v.number()),
  isbn: v.optional(v.string()),
  subjects: v.optional(v.array(v.string())),
  publisher: v.optional(v.string()),
  shelf: v.optional(v.string()),
  description: v.optional(v.string()),
  /** The id of the file that holds a photo of its cover. */
  cover: v.optional(v.string()),
  /** Its ISBN, where that was looked up and not found. */
  unknownIsbn: v.optional(v.string()),
  /** Counts up as titles are added. One that the library has yet to hear of has none. */
  number: v.optional(v.number()),
});
export type Title = v.InferOutput<typeof Title>;

/** What a title is called while only its ISBN is known. */
export function placeholderTitle(isbn: string): string {
  return `ISBN ${isbn}`;
}

/** Whether it still goes by its placeholder. Adding a title so, or editing it to be so, has it looked up. */
export function awaitsDetails({ title, isbn }: Pick<Title, "title" | "isbn">): boolean {
  return !!isbn && title === placeholderTitle(isbn);
}

/** Any of a title's fields. `null`, `""` or `[]` clears one. */
export const TitleChanges = v.partial(
  v.object({
    title: requiredText(TITLE_LIMITS.title),
    author: text(TITLE_LIMITS.author),
    year: v.nullable(wholeNumber(-9999, 9999)),
    isbn: v.pipe(v.string(), v.regex(/^(\d{13})?$/, "Give the ISBN as 13 digits.")),
    subjects: v.pipe(
      v.array(requiredText(TITLE_LIMITS.subject)),
      v.maxLength(TITLE_LIMITS.subjects, `Give at most ${TITLE_LIMITS.subjects} subjects.`),
    ),
    publisher: text(TITLE_LIMITS.publisher),
    shelf: text(TITLE_LIMITS.shelf),
    description: text(TITLE_LIMITS.description),
  }),
);
export type TitleChanges = v.InferOutput<typeof TitleChanges>;

export function editedTitle(current: Title, changes: TitleChanges): Title {
  const { id, title, author, ...rest } = withChanges<TitleChanges>(current, changes) as Title;
  const filled = Object.entries(rest).filter(([, value]) => typeof value === "number" || value?.length);
  return { id, title, author, ...Object.fromEntries(filled) };
}

export const Catalogue = collection("Catalogue", { row: Title, key: (title) => title.id });

/** One title, with how many copies there are and how many could be lent now. `null` once it is removed. */
export const BookDetails = query("BookDetails", {
  input: v.object({ bookId: Id }),
  response: v.nullable(v.object({ title: Title, copies: v.number(), available: v.number() })),
});

export const AddTitle = command("AddTitle", {
  input: v.object({ ...TitleChanges.entries, id: Id, title: requiredText(TITLE_LIMITS.title) }),
  creates: ({ id }) => [titleKey(id)],
  affects: ({ id, ...fields }) => [
    predictRow(Catalogue, id, (row) => row ?? editedTitle({ id, title: "", author: "" }, fields)),
    predictRow(UnavailableTitles, id, (row) => row ?? { id, dueOn: [] }),
  ],
});

/** Carries only the fields that were changed, so that two people's edits of one title both stay. */
export const EditTitle = command("EditTitle", {
  input: v.object({ id: Id, changes: TitleChanges }),
  needs: ({ id }) => [titleKey(id)],
  affects: ({ id, changes }) => [predictRow(Catalogue, id, (row) => row && editedTitle(row, changes))],
});

/** Removes its copies and its cover too. Refused while one is on loan. */
export const RemoveTitle = command("RemoveTitle", {
  input: v.object({ id: Id }),
  needs: ({ id }) => [titleKey(id)],
  affects: ({ id }) => [predictRow(Catalogue, id, () => undefined)],
});
