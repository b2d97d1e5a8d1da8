import type { Kysely } from "kysely";
import type { CopyState } from "../../../../shared/library/copies.ts";
import { wordsOf } from "../../../../shared/library/words.ts";
import type { Tables } from "../../database/tables.ts";
import { keyOf } from "../../features/catalogue/book-rows.ts";
import { withoutPoints } from "../cells/copies.ts";
import type { Warn } from "../cells/text.ts";
import { quoted } from "../file-problem.ts";
import { whichOf } from "../members/identify.ts";
import { inGroup, type Person, type Roll, shareAWord } from "../members/roll.ts";
import type { LoanEntry } from "./loan-table.ts";

// Each of these gives what a row names, or the reason why the library has no such thing.

export interface Lendable {
  title: string;
  /** The copies that the row may mean: one, unless it names the title alone. */
  copies: { barcode: string; state: CopyState | null }[];
  /** The barcode or the title's id, whichever the row names. */
  key: string;
}

/** The longest that a barcode is likely to have been before a spreadsheet dropped its zeros. */
const MOST_DIGITS = 16;

export function findBorrower({ card, name, group }: LoanEntry, roll: Roll, warn: Warn): Person | string {
  if (card !== undefined) {
    const alike = roll.withCardButForZeros(card);
    const holder =
      roll.withCard(card) ?? roll.withFormerCard(card, name) ?? (alike.length === 1 ? alike[0] : undefined);
    if (!holder) return `No member has the card ${card}. Import the members first.`;
    if (name && !shareAWord(holder.name, name)) {
      warn(
        `The card ${card} is that of ${quoted(holder.name)}, not ${quoted(name)}. The loan goes by the card.`,
      );
    }
    return holder;
  }
  const namesakes = roll.named(name);
  const [person, another] = namesakes.length > 1 ? inGroup(namesakes, group) : namesakes;
  if (person && !another) return person;
  if (namesakes.length > 1) return whichOf(namesakes, name);
  // A column called "Borrower" often holds cards.
  return roll.withCard(name) ?? `No member is called ${quoted(name)}. Import the members first.`;
}

export function findBook(db: Kysely<Tables>, entry: LoanEntry, warn: Warn): Promise<Lendable | string> {
  return entry.barcode === undefined ? findTitle(db, entry) : findCopy(db, entry.barcode, entry.title, warn);
}

async function findCopy(
  db: Kysely<Tables>,
  code: string,
  named: string | undefined,
  warn: Warn,
): Promise<Lendable | string> {
  const padded = /^\d+$/.test(code)
    ? Array.from({ length: MOST_DIGITS }, (_, at) => code.padStart(at + 1, "0"))
    : [];
  const found = await db
    .selectFrom("copies")
    .innerJoin("books", "books.id", "book_id")
    .select(["barcode", "state", "title"])
    .where("barcode", "in", [
      ...new Set([code, code.toUpperCase(), code.toLowerCase(), withoutPoints(code), ...padded]),
    ])
    .execute();
  const copy = found.length > 1 ? found.find(({ barcode }) => barcode === code) : found[0];
  if (!copy) return `No copy has the barcode ${code}. Import the catalogue first.`;
  const { barcode, state, title } = copy;
  if (named && !shareAWord(title, named)) {
    warn(
      `The barcode ${barcode} is that of ${quoted(title)}, not ${quoted(named)}. The loan goes by the barcode.`,
    );
  }
  return { title, copies: [{ barcode, state }], key: barcode };
}

async function findTitle(db: Kysely<Tables>, { title, author, isbn }: LoanEntry): Promise<Lendable | string> {
  const books = db
    .selectFrom("books")
    .select(["id", "title", "author", "title_key"])
    .orderBy("number")
    .limit(500);
  const titleKey = keyOf(wordsOf(title ?? ""));
  let found = isbn ? await books.where("isbn", "=", isbn).execute() : [];
  if (found.length > 1 && title) found = found.filter(({ title_key }) => title_key === titleKey);
  if (found.length === 0 && title) {
    const sameTitle = await books.where("title_key", "=", titleKey).execute();
    found = sameTitle.filter((book) => !author || !book.author || shareAWord(book.author, author));
  }
  if (found.length > 1 && author) {
    const byAuthor = found.filter((book) =>
      wordsOf(author).every((word) => wordsOf(book.author).includes(word)),
    );
    if (byAuthor.length > 0) found = byAuthor;
  }
  const [book, another] = found;
  const named = title ? `${quoted(title)}${author ? ` by ${quoted(author)}` : ""}` : `the ISBN ${isbn}`;
  if (!book) return `The catalogue does not have ${named}. Import it first, or give the barcode.`;
  if (another)
    return `The catalogue has ${found.length} books that match ${named}. Give the author or the barcode.`;
  const copies = await db
    .selectFrom("copies")
    .select(["barcode", "state"])
    .where("book_id", "=", book.id)
    // Lending a lost or withdrawn copy puts it back in circulation, so those come last.
    .orderBy((eb) => eb("state", "is not", null))
    .orderBy("barcode")
    .execute();
  return { title: book.title, copies, key: book.id };
}
