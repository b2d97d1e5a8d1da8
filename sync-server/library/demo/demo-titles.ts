import { wordsOf } from "../../../shared/library/words.ts";
import type { NewTitle } from "../features/catalogue/add-titles.ts";
import { CLASSICS } from "./classics.ts";
import { DESCRIPTIONS } from "./descriptions.ts";

export type DemoTitle = Omit<NewTitle, "barcodes"> & {
  id: string;
  shelf: string;
  barcodes: [first: string, ...more: string[]];
};

/** The Penguin Classics editions, so that there is an ISBN to search for. */
const ISBNS: Readonly<Record<string, string>> = {
  middlemarch: "9780141439549",
  "bleak-house": "9780141439723",
};

/** Copies are numbered down the list: B001 is the first title's first copy, and C001 its second. */
export const DEMO_TITLES: readonly DemoTitle[] = CLASSICS.map(([title, author, year, subject], index) => {
  const number = String(index + 1).padStart(3, "0");
  const slug = wordsOf(title).join("-");
  return {
    // An id holds Latin letters only.
    id: /^[\w-]+$/.test(slug) ? slug : `title-${number}`,
    title,
    author,
    year,
    isbn: ISBNS[slug],
    subjects: [subject],
    shelf: subject,
    description: DESCRIPTIONS.get(title),
    barcodes: index % 3 === 0 ? [`B${number}`, `C${number}`] : [`B${number}`],
  };
});

export function firstCopyOf(bookId: string): string {
  const title = DEMO_TITLES.find(({ id }) => id === bookId);
  if (!title) throw new Error(`The demo has no title ${bookId}.`);
  return title.barcodes[0];
}
