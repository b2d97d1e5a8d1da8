import type { Kysely } from "kysely";
import { wordsOf } from "../../../../shared/library/words.ts";
import { chunksOf } from "../../database/chunks.ts";
import type { Tables } from "../../database/tables.ts";
import { keyOf } from "../../features/catalogue/book-rows.ts";
import { derivedId } from "../../features/derived-id.ts";
import type { Entry } from "./entry.ts";
import {
  type Description,
  isBookAsWritten,
  isSameBook,
  MOST_COMPARED,
  namesAgree,
  signatureOf,
} from "./same-book.ts";

/** A book of the catalogue. */
export interface HeldBook extends Description {
  id: string;
  /** An import holds every book that it has met, and their descriptions would fill its memory. */
  descriptionHash: string;
}

export function hashOf(description: string): string {
  return description && derivedId(description);
}

const COLUMNS = [
  "id",
  "title",
  "author",
  "match_key",
  "title_key",
  "isbn",
  "year",
  "publisher",
  "shelf",
  "subjects",
  "description",
] as const;
type BookColumns = Pick<Tables["books"], (typeof COLUMNS)[number]>;

const KEYS = ["id", "match_key", "isbn", "title_key"] as const;
type Key = (typeof KEYS)[number];

function keyValue(entry: Entry, key: Key): string | undefined {
  if (key === "title_key") return entry.asWritten && keyOf(wordsOf(entry.asWritten.title));
  return key === "match_key" ? entry.matchKey : entry[key];
}

function toHeldBook({ id, title, author, publisher, shelf, ...row }: BookColumns): HeldBook {
  const [isbn, year] = [row.isbn ?? undefined, row.year ?? undefined];
  return {
    id,
    title,
    author,
    publisher,
    shelf,
    isbn,
    year,
    descriptionHash: hashOf(row.description),
    matchKey: row.match_key,
    subjects: JSON.parse(row.subjects),
  };
}

/** The books that share a key. Each list has the oldest last, where it is cheap to drop. */
class Group {
  readonly all: HeldBook[] = [];
  readonly bySignature = new Map<string, HeldBook[]>();

  add(book: HeldBook): void {
    this.all.push(book);
    const twins = this.bySignature.get(signatureOf(book));
    if (twins) twins.push(book);
    else this.bySignature.set(signatureOf(book), [book]);
  }
}

/** Which books a file's rows have been taken for, so that no two different books are taken for one. */
export interface Claims {
  /** By portions that are written. */
  settled: ReadonlySet<string>;
  pending: ReadonlySet<string>;
}

/** The oldest few that no row has claimed. */
function unclaimed(books: HeldBook[] | undefined, { settled, pending }: Claims): HeldBook[] {
  if (!books) return [];
  while (settled.has(books.at(-1)?.id ?? "")) books.pop();
  const found: HeldBook[] = [];
  for (let at = books.length - 1; at >= Math.max(0, books.length - pending.size - MOST_COMPARED); at--) {
    const book = books[at];
    if (book && !settled.has(book.id) && !pending.has(book.id) && found.push(book) === MOST_COMPARED) break;
  }
  return found;
}

/** The part of the catalogue that bears on one portion of a file. */
export class HeldBooks {
  readonly #groups = new Map<string, Group>();
  readonly #owners = new Map<string, HeldBook>();
  readonly #absent = new Set<string>();

  /**
   * @param firstRows the rows whose books have not been looked for yet
   * @param barcodes those of all the portion's rows
   */
  async load(db: Kysely<Tables>, firstRows: Entry[], barcodes: string[]): Promise<void> {
    // A large group is kept, or a title that fills a whole file would be loaded again for each portion.
    for (const [name, { bySignature, all }] of this.#groups) {
      if (Math.max(all.length, bySignature.size) <= MOST_COMPARED) this.#groups.delete(name);
    }
    for (const key of KEYS) {
      const values = new Set(firstRows.flatMap((entry) => keyValue(entry, key) ?? []));
      const wanted = [...values].filter((value) => !this.#groups.has(`${key} ${value}`));
      if (wanted.length === 0) continue;
      const rows = await db
        .selectFrom("books")
        .select([...COLUMNS, "number"])
        .where(key, "in", wanted)
        .execute();
      for (const row of rows.sort((a, b) => b.number - a.number)) {
        const group = this.#groups.get(`${key} ${row[key]}`) ?? new Group();
        this.#groups.set(`${key} ${row[key]}`, group);
        group.add(toHeldBook(row));
      }
    }
    this.#owners.clear();
    this.#absent.clear();
    const copies = db.selectFrom("copies").innerJoin("books", "books.id", "copies.book_id");
    for (const chunk of chunksOf(barcodes)) {
      const rows = await copies
        .select([...COLUMNS, "barcode", "state"])
        .where("barcode", "in", chunk)
        .execute();
      for (const row of rows) this.#owners.set(row.barcode, toHeldBook(row));
      for (const { barcode, state } of rows) if (state) this.#absent.add(barcode);
    }
  }

  isInCirculation(barcode: string): boolean {
    return this.#owners.has(barcode) && !this.#absent.has(barcode);
  }

  ownerOf(barcode: string | null): HeldBook | undefined {
    return barcode === null ? undefined : this.#owners.get(barcode);
  }

  titleWith(isbn: string): string | undefined {
    return this.#groups.get(`isbn ${isbn}`)?.all.at(-1)?.title;
  }

  /** The book that a row is about, going by the surest sign first. */
  find(entry: Entry, claims: Claims): HeldBook | undefined {
    const group = (key: Key): Group | undefined => {
      const value = keyValue(entry, key);
      return value === undefined ? undefined : this.#groups.get(`${key} ${value}`);
    };
    const among = (key: Key): HeldBook[] => unclaimed(group(key)?.all, claims);
    const owners = entry.barcodes.flatMap((barcode) => this.ownerOf(barcode) ?? []);
    return (
      group("id")?.all[0] ??
      unclaimed(owners, claims).find((book) => mayOwnCopy(book, entry)) ??
      unclaimed(group("match_key")?.bySignature.get(signatureOf(entry)), claims)[0] ??
      among("isbn").find((book) => isSameBook(entry, book)) ??
      among("match_key").find((book) => isSameBook(entry, book)) ??
      among("title_key").find((book) => isBookAsWritten(entry, book))
    );
  }
}

/** Whether a copy of this book, with the row's barcode, is the copy that the row means. */
export function mayOwnCopy(book: HeldBook, entry: Entry): boolean {
  return namesAgree(entry, book) || isBookAsWritten(entry, book);
}
