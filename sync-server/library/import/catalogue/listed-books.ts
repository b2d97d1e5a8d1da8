import type { Absence } from "../cells/copy-states.ts";
import type { Distinctions } from "./distinctions.ts";
import type { Entry } from "./entry.ts";
import { type Description, isSameBook, MOST_COMPARED, mainTitleOf, signatureOf } from "./same-book.ts";

/** A book that one or more of a file's rows list, with all that they have said of it. */
export interface ListedBook extends Description {
  /** Of its first row. */
  line: number;
  distinctions: Distinctions | undefined;
}

export interface ListedCopy {
  /** `null` for a copy that needs a new one. */
  barcode: string | null;
  absence: Absence | undefined;
}

/** What one row lists. */
export interface Listing {
  entry: Entry;
  book: ListedBook;
  /** Without those that an earlier row listed. */
  copies: ListedCopy[];
  /** The barcodes that an earlier row gave to another book. Each is `null` in `copies`. */
  taken: string[];
  warning?: string | undefined;
}

/**
 * Sorts a file's rows into books, by the file alone. A file therefore has the same books however often it is imported,
 * even those that differ only in a column which the catalogue does not keep.
 */
export class ListedBooks {
  readonly #listings = new WeakMap<Entry, Listing>();
  readonly #byId = new Map<string, ListedBook>();
  readonly #byBarcode = new Map<string, ListedBook>();
  /** Barcodes that were given to a second book, each after that book's line. */
  readonly #reused = new Set<string>();
  /** By match key, and by ISBN with main title. Each holds no more books than are compared. */
  readonly #alike = new Map<string, ListedBook[]>();
  /** The books for which there was no room in `#alike`. */
  readonly #bySignature = new Map<string, ListedBook>();

  /** Takes the rows in their order. A row that comes again, as when a transaction is retried, changes nothing. */
  list(entry: Entry): Listing {
    const listing = this.#listings.get(entry) ?? this.#read(entry);
    this.#listings.set(entry, listing);
    return listing;
  }

  #read(entry: Entry): Listing {
    const keys = entry.isbn
      ? [`${entry.isbn} ${mainTitleOf(entry.title)}`, entry.matchKey]
      : [entry.matchKey];
    // Rows with ids of their own were different books in the library that exported them.
    const similar = entry.id
      ? []
      : keys.flatMap((key) => this.#alike.get(key) ?? []).filter((book) => isSameBook(entry, book));
    const same = entry.id ? this.#byId.get(entry.id) : this.#find(entry, similar);
    if (same) {
      learn(same, entry);
      return { entry, book: same, ...this.#copies(entry, same) };
    }
    const book = this.#add(entry, keys);
    const [namesake] = similar;
    const warning =
      namesake &&
      `This was kept apart from the book on line ${namesake.line}, as they differ in ${whatDiffers(entry, namesake)}.`;
    return { entry, book, ...this.#copies(entry, book), warning };
  }

  #find(entry: Entry, similar: ListedBook[]): ListedBook | undefined {
    const labelled = entry.barcodes.map((barcode) => this.#byBarcode.get(barcode ?? ""));
    const fitting = similar.filter((book) => whatDiffers(entry, book) === undefined);
    return (
      labelled.find((book) => book?.matchKey === entry.matchKey) ??
      (this.#bySignature.size > 0 ? this.#bySignature.get(fullSignatureOf(entry)) : undefined) ??
      fitting.find(({ isbn, year }) => isbn === entry.isbn && year === entry.year) ??
      fitting[0]
    );
  }

  #add(entry: Entry, keys: string[]): ListedBook {
    const { line, title, author, matchKey, isbn, year, publisher, shelf, subjects, distinctions } = entry;
    const book = { line, title, author, matchKey, isbn, year, publisher, shelf, subjects, distinctions };
    if (entry.id) this.#byId.set(entry.id, book);
    for (const key of keys) {
      const alike = this.#alike.get(key) ?? [];
      if (alike.length < MOST_COMPARED) this.#alike.set(key, alike.concat(book));
      else this.#bySignature.set(fullSignatureOf(entry), book);
    }
    return book;
  }

  #copies({ barcodes, absences }: Entry, book: ListedBook): Pick<Listing, "copies" | "taken"> {
    const copies: ListedCopy[] = [];
    const taken: string[] = [];
    for (const [index, barcode] of barcodes.entries()) {
      const absence = absences?.[index];
      const owner = this.#byBarcode.get(barcode ?? "");
      if (barcode === null || !owner) {
        if (barcode !== null) this.#byBarcode.set(barcode, book);
        copies.push({ barcode, absence });
      } else if (owner !== book && !this.#reused.has(`${book.line} ${barcode}`)) {
        this.#reused.add(`${book.line} ${barcode}`);
        taken.push(barcode);
        copies.push({ barcode: null, absence });
      }
    }
    // A row whose barcodes were all listed before is that row again, with its unlabelled copies too.
    const repeated =
      copies.length < barcodes.length &&
      taken.length === 0 &&
      copies.every(({ barcode }) => barcode === null);
    return { copies: repeated ? [] : copies, taken };
  }
}

function fullSignatureOf(entry: Entry): string {
  return signatureOf(entry) + JSON.stringify(entry.distinctions ?? {});
}

/** An empty cell differs from nothing. */
function whatDiffers({ distinctions = {} }: Entry, book: ListedBook): string | undefined {
  const theirs = book.distinctions ?? {};
  return Object.keys(distinctions).find(
    (name) => Object.hasOwn(theirs, name) && theirs[name] !== distinctions[name],
  );
}

/** Otherwise a row that gives no year would gather the editions of every year. */
function learn(book: ListedBook, entry: Entry): void {
  if (entry.title.length > book.title.length) book.title = entry.title;
  book.author ||= entry.author;
  book.isbn ??= entry.isbn;
  book.year ??= entry.year;
  book.publisher ||= entry.publisher;
  if (entry.distinctions) book.distinctions = { ...entry.distinctions, ...book.distinctions };
}
