import type { BookField } from "../../../../shared/library/import/options.ts";
import { cleanText } from "../cells/text.ts";
import { headerKey } from "../list/headers.ts";
import type { Guess } from "../list/table-kind.ts";
import { meaningOf, recognise } from "./column-names.ts";

const LONGEST_USUAL_TITLE = 100;
/** "xii, 230 p. ; 24 cm" */
const PHYSICAL = /^.{0,40}\d ?(p\.|pp\b|pages\b|cm\b).{0,40}$/;
/** Calibre and SLiMS keep the description under a header that elsewhere holds private remarks. */
const OWN_NAMES = [
  { sign: "authorsort", header: "comments" },
  { sign: "gmdname", header: "notes" },
];

/** Whether most of the rows that fill a column pass a test. */
function mostly(
  { top = [] }: Guess<BookField>,
  index: number,
  test: (text: string, cells: string[]) => boolean,
): boolean {
  const filled = top.filter(({ cells }) => cleanText(cells[index] ?? ""));
  return filled.filter(({ cells }) => test(cleanText(cells[index] ?? ""), cells)).length > filled.length / 2;
}

/** A stock list calls its titles "Description". So does a bank statement, which has no authors or ISBNs. */
function holdsTitles(guess: Guess<BookField>, index: number): boolean {
  const { names, mapping, guessed } = guess;
  const [title] = mapping.title;
  const isItemNumber = (at: number): boolean =>
    meaningOf(names[at] ?? "") === "name" && mostly(guess, at, (text) => /^\S*\d\S*$/.test(text));
  return (
    guessed.includes("title") &&
    (title === undefined || isItemNumber(title)) &&
    [mapping.author, mapping.isbn, mapping.publisher].some((columns) => columns.length > 0) &&
    mostly(guess, index, (text) => text.length <= LONGEST_USUAL_TITLE)
  );
}

/** LibraryThing's "Summary" is the row again: "Emma by Jane Austen (1815)". */
function repeatsTheRow(guess: Guess<BookField>, index: number): boolean {
  return mostly(guess, index, (text, cells) => {
    const [, main] = /^(.+?) by [^!?]{1,80}?(\(\d{4}\))?$/.exec(text) ?? [];
    return main !== undefined && cleanText(cells[guess.mapping.title[0] ?? -1] ?? "").startsWith(main);
  });
}

/** Corrects the guess of which column describes the books. */
export function reviewDescription(guess: Guess<BookField>): void {
  const { names, mapping, guessed } = guess;
  if (!guessed.includes("description")) return;
  const isFree = (index: number): boolean =>
    mapping.description.includes(index) || !Object.values(mapping).flat().includes(index);
  const isPhysical = (index: number): boolean => mostly(guess, index, (text) => PHYSICAL.test(text));

  const titles = names.findIndex((name, index) => {
    const known = recognise(name);
    return (
      known?.field === "description" &&
      known.hint &&
      isFree(index) &&
      !isPhysical(index) &&
      holdsTitles(guess, index)
    );
  });
  if (titles >= 0) mapping.title = [titles];
  mapping.description = mapping.description.filter(
    (index) => index !== titles && !isPhysical(index) && !repeatsTheRow(guess, index),
  );

  const keys = names.map(headerKey);
  const own = keys.indexOf(OWN_NAMES.find(({ sign }) => keys.includes(sign))?.header ?? "?");
  if (own >= 0 && mapping.description.length === 0 && isFree(own)) mapping.description = [own];
}
