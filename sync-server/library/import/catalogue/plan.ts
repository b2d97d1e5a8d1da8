import type { LineNote } from "../../../../shared/library/import/report.ts";
import type { Warn } from "../cells/text.ts";
import { quoted } from "../file-problem.ts";
import type { Entry } from "./entry.ts";
import { type HeldBook, type HeldBooks, hashOf, mayOwnCopy } from "./held-books.ts";
import type { ListedBook, ListedCopy, Listing } from "./listed-books.ts";
import { droppedFrom, nameOf } from "./merge-notes.ts";
import { isSpelledAlike, isUntitled } from "./same-book.ts";

/** The book of the catalogue that a file's book is, or will be. */
export interface Placement {
  book: HeldBook;
  /** Whether this import adds it. */
  isNew: boolean;
  /** How many of the copies that it had before this import no row has listed yet. */
  unlisted: number;
  /** Whether those copies all had barcodes that Alexandria made up. */
  allMadeUp?: boolean;
}

/** What to write for some rows. */
export interface Plan {
  titles: (Entry & { id: string; wasExported: boolean; copies: ListedCopy[] })[];
  /** For books that are there already. */
  copies: (ListedCopy & { bookId: string })[];
  duplicates: number;
  rejected: LineNote[];
  warnings: LineNote[];
  merged: LineNote[];
}

export interface Circumstances {
  held: HeldBooks;
  /** Has each of the rows' books that is in the catalogue. Planning adds the others, and counts down `unlisted`. */
  placements: Map<ListedBook, Placement>;
  canLookUp: boolean;
  newId(): string;
}

const LOOKUP_IS_OFF =
  'The row has an ISBN and no title. Switch on "Look up ISBNs at Open Library" under Settings, and import the file again.';

export function planListings(listings: Listing[], circumstances: Circumstances): Plan {
  const { held, placements, canLookUp, newId } = circumstances;
  const plan: Plan = { titles: [], copies: [], duplicates: 0, rejected: [], warnings: [], merged: [] };
  const newTitles = new Map<string, Plan["titles"][number]>();

  for (const listing of listings) {
    const { entry } = listing;
    const { line } = entry;
    const known = placements.get(listing.book);
    // Our own export may hold a title that is still waiting for its details.
    if (!known && isUntitled(entry) && !entry.id && !canLookUp) {
      plan.rejected.push({ line, reason: LOOKUP_IS_OFF });
      continue;
    }
    const placement = known ?? { book: toNewBook(entry, entry.id ?? newId()), isNew: true, unlisted: 0 };
    const bookId = placement.book.id;
    const added = copiesToAdd(listing, placement, held, (reason) => plan.warnings.push({ line, reason }));

    if (!known) {
      if (listing.warning) plan.warnings.push({ line, reason: listing.warning });
      placements.set(listing.book, placement);
      newTitles.set(bookId, { ...entry, id: bookId, copies: added, wasExported: entry.id !== undefined });
      continue;
    }
    const newTitle = newTitles.get(bookId);
    if (newTitle) newTitle.copies.push(...added);
    else plan.copies.push(...added.map((copy) => ({ ...copy, bookId })));
    if (added.length === 0) plan.duplicates++;
    noteMerge(plan, listing, placement, added.length);
  }
  plan.titles = [...newTitles.values()];
  return plan;
}

function toNewBook(
  { title, author, matchKey, isbn, year, publisher, shelf, subjects, description }: Entry,
  id: string,
): HeldBook {
  return {
    id,
    title,
    author,
    matchKey,
    isbn,
    year,
    publisher,
    shelf,
    subjects,
    descriptionHash: hashOf(description),
  };
}

/** A new barcode is a new copy. Any other copy is new once the file has listed as many as the book had. */
function copiesToAdd(listing: Listing, placement: Placement, held: HeldBooks, warn: Warn): ListedCopy[] {
  const { entry } = listing;
  const added: ListedCopy[] = [];
  const taken = [...listing.taken];
  const mayBeUnlabelled = placement.allMadeUp && entry.asWritten?.barcodesWereUnread;
  for (const { barcode, absence } of listing.copies) {
    const owner = held.ownerOf(barcode);
    if (barcode !== null && owner && owner.id !== placement.book.id) {
      if (isCopyOfNamesake(entry, owner, placement)) continue;
      taken.push(barcode);
    }
    const newBarcode = owner ? null : barcode;
    if (placement.unlisted === 0 || (newBarcode !== null && !mayBeUnlabelled)) {
      added.push({ barcode: newBarcode, absence });
      continue;
    }
    placement.unlisted--;
    // Our own export is older than whatever a desk has done since.
    if (absence && !entry.id && barcode !== null && held.isInCirculation(barcode)) {
      warn(
        `The copy ${quoted(barcode)} is in the catalogue already, and was left in circulation. An import never edits a copy.`,
      );
    }
    if (newBarcode !== null) {
      warn(
        `The barcode ${quoted(newBarcode)} was left out: the copy is in the catalogue, under one made up for it.`,
      );
    }
  }
  const isFirstRow = listing.book.line === entry.line;
  if (isFirstRow && placement.allMadeUp && placement.unlisted > 0 && added.some(({ barcode }) => barcode)) {
    const count = placement.unlisted === 1 ? "a copy" : `${placement.unlisted} copies`;
    warn(
      `${quoted(placement.book.title)} has ${count} already, under made-up barcodes. If this file lists those again, remove them.`,
    );
  }
  const renewed = added.some(({ barcode }) => barcode === null) ? " This copy got a new one." : "";
  for (const barcode of taken) warn(`The barcode ${quoted(barcode)} belongs to another book.${renewed}`);
  return added;
}

/** A list of copies that names no authors takes two books of one title for one. Their barcodes know better. */
function isCopyOfNamesake(entry: Entry, owner: HeldBook, { book, isNew }: Placement): boolean {
  return !isNew && !entry.author && owner.matchKey !== book.matchKey && mayOwnCopy(owner, entry);
}

function noteMerge(
  plan: Plan,
  { entry, book: listed }: Listing,
  { book, isNew }: Placement,
  copies: number,
): void {
  const { line } = entry;
  const isLaterRow = listed.line !== line;
  const inCatalogue = `${nameOf(book)} in the catalogue`;
  if (isLaterRow || !isSpelledAlike(entry, book)) {
    const outcome =
      copies === 0 ? "It adds nothing." : `It adds ${copies === 1 ? "a copy" : `${copies} copies`}.`;
    const other = isLaterRow ? `line ${listed.line}, ${quoted(book.title)}` : inCatalogue;
    plan.merged.push({
      line,
      reason: `${quoted(entry.title)} was taken for the same book as ${other}. ${outcome}`,
    });
  }
  // Our own export is older than whatever a librarian has changed since.
  const dropped = entry.id ? undefined : droppedFrom(entry, book);
  if (dropped) {
    const other = isNew ? `on line ${listed.line}` : inCatalogue;
    plan.warnings.push({
      line,
      reason: `This is the same book as ${other}, which leaves out its ${dropped}.`,
    });
  }
}
