// Anyone can edit Open Library, so a reply is read as a stranger's text. A field of the wrong shape is left out.
import ISBN from "isbn3";
import * as v from "valibot";
import { TITLE_LIMITS, type TitleChanges } from "../../../../shared/library/catalogue.ts";

export interface Edition {
  details: TitleChanges;
  coverId?: number;
}

/** A work lists every subject that any library gave any edition: often hundreds. */
const MOST_SUBJECTS = 5;
/** Tags for machines, as `nyt:hardcover-fiction=2008-10-04`, and notes on the Internet Archive's own copy. */
const NOT_A_SUBJECT = /^\S+:\S|=|^(accessible book|protected daisy|in library|lending library|overdrive)$/i;

/** On one line, with no control character, half a character or override of the writing direction. */
function tidy(text: string): string {
  return text
    .replace(/[\p{Cs}\u202a-\u202e\u2066-\u2069]/gu, "")
    .replace(/[\s\p{Cc}]+/gu, " ")
    .normalize()
    .trim();
}

function cut(text: string, most: number): string {
  return tidy(text.slice(0, most));
}

const Text = v.fallback(v.pipe(v.string(), v.transform(tidy)), "");
const Texts = v.pipe(
  v.fallback(v.array(Text), []),
  v.transform((texts) => [...new Set(texts.filter(Boolean))]),
);

const Paragraphs = v.pipe(
  v.fallback(v.string(), ""),
  v.transform((text) =>
    text
      .split(/\r\n?|\n/)
      .map(tidy)
      .join("\n")
      .replace(/\n{3,}/g, "\n\n")
      .trim(),
  ),
);

function shortDescription(text: string): string {
  const most = TITLE_LIMITS.description;
  return text.length > most
    ? `${text
        .slice(0, most - 1)
        .replace(/\p{Cs}$/u, "")
        .trimEnd()}…`
    : text;
}

const FoundEdition = v.object({
  title: Text,
  subtitle: Text,
  isbn: Texts,
  publisher: Texts,
  publish_date: Texts,
  description: Paragraphs,
  // -1 stands for a cover that was deleted.
  cover_i: v.fallback(v.optional(v.pipe(v.number(), v.safeInteger(), v.minValue(1))), undefined),
});

/** Of its editions, a work brings the one that best fits the search. */
const FoundWork = v.object({
  title: Text,
  author_name: Texts,
  subject: Texts,
  description: Paragraphs,
  editions: v.object({ docs: v.array(FoundEdition) }),
});

const Reply = v.pipe(v.string(), v.parseJson(), v.object({ docs: v.array(v.unknown()) }));

/** Open Library finds a work's editions by its `key`. */
export const SEARCH_FIELDS = [
  "key",
  ...Object.keys(FoundWork.entries),
  ...["key", ...Object.keys(FoundEdition.entries)].map((field) => `editions.${field}`),
].join(",");

/** As many whole names as fit. In the catalogue a semicolon separates two. */
function joinAuthors(names: string[]): string {
  const joined = names.map((name) => name.replaceAll(";", ",")).join("; ");
  const end = joined.length > TITLE_LIMITS.author ? joined.lastIndexOf(";", TITLE_LIMITS.author) : -1;
  return cut(joined, end > 0 ? end : TITLE_LIMITS.author);
}

function detailsOf(
  work: v.InferOutput<typeof FoundWork>,
  edition: v.InferOutput<typeof FoundEdition>,
): TitleChanges {
  const title = edition.title || work.title;
  // A date is free text, such as "March 5, 2003" or "c1985".
  const year = /(?<!\d)(1[4-9]|20)\d\d(?!\d)/.exec(edition.publish_date[0] ?? "")?.[0];
  return {
    title: cut(title && edition.subtitle ? `${title}: ${edition.subtitle}` : title, TITLE_LIMITS.title),
    author: joinAuthors(work.author_name),
    year: year ? Number(year) : null,
    publisher: cut(edition.publisher[0] ?? "", TITLE_LIMITS.publisher),
    description: shortDescription(edition.description || work.description),
    subjects: work.subject
      .filter((subject) => subject.length <= TITLE_LIMITS.subject && !NOT_A_SUBJECT.test(subject))
      .slice(0, MOST_SUBJECTS)
      .map((subject) => subject.replaceAll(";", ",")),
  };
}

/** By ISBN, the editions in a reply of `search.json`. Gives `undefined` where the text is no such reply. */
export function readEditions(json: string, isbns: readonly string[]): Map<string, Edition> | undefined {
  const reply = v.safeParse(Reply, json);
  if (!reply.success) return undefined;
  const editions = new Map<string, Edition>();
  for (const doc of reply.output.docs) {
    const work = v.safeParse(FoundWork, doc);
    if (!work.success) continue;
    for (const edition of work.output.editions.docs) {
      const details = detailsOf(work.output, edition);
      const own = edition.isbn.map((isbn) => ISBN.asIsbn13(isbn) ?? isbn);
      for (const isbn of isbns) {
        if (details.title && own.includes(isbn) && !editions.has(isbn))
          editions.set(isbn, { details, coverId: edition.cover_i });
      }
    }
  }
  return editions;
}
