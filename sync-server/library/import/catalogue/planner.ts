import type { Kysely } from "kysely";
import type { LineNote, SampleBook } from "../../../../shared/library/import/report.ts";
import type { Tables } from "../../database/tables.ts";
import { readSettings } from "../../features/settings/read-settings.ts";
import { quoted } from "../file-problem.ts";
import type { Planner } from "../list/planner.ts";
import { countCopies } from "./count-copies.ts";
import type { Entry } from "./entry.ts";
import { HeldBooks } from "./held-books.ts";
import { type ListedBook, ListedBooks, type Listing } from "./listed-books.ts";
import { startNumbering } from "./numbering.ts";
import { type Placement, type Plan, planListings } from "./plan.ts";
import { isUntitled } from "./same-book.ts";
import { writePlan } from "./write-plan.ts";

/** What one import knows from the portions that it has written. */
interface Progress {
  placements: Map<ListedBook, Placement>;
  /** The ids of the placements' books. */
  claimed: Set<string>;
  /** For each ISBN, the first title that had it. */
  titles: Map<string, string>;
}

/** Rows are sorted into books by the file alone. Each of those is then found in the catalogue, or added. */
export function cataloguePlanner(): Planner<Entry> {
  const listed = new ListedBooks();
  const held = new HeldBooks();
  const numbering = startNumbering();
  const progress: Progress = { placements: new Map(), claimed: new Set(), titles: new Map() };

  return async (db, entries) => {
    const listings = entries.map((entry) => listed.list(entry));
    const placements = await place(db, listings, held, progress);
    const canLookUp = entries.some(isUntitled) && (await readSettings(db)).isbnLookup === true;
    const plan = planListings(listings, { held, placements, canLookUp, newId: numbering.nextId });
    const rejected = new Set(plan.rejected.map(({ line }) => line));
    return {
      added: entries.length - plan.duplicates - plan.rejected.length,
      duplicates: plan.duplicates,
      rejected: plan.rejected,
      warnings: [...plan.warnings, ...sharedIsbns(plan, held, progress)],
      merged: plan.merged,
      sample: (most) =>
        entries
          .filter(({ line }) => !rejected.has(line))
          .slice(0, most)
          .map(toSample),
      write: (work) => writePlan(work, plan, numbering),
      remember() {
        for (const [book, placement] of placements) {
          const { id, isbn, title } = placement.book;
          progress.placements.set(book, placement);
          progress.claimed.add(id);
          if (isbn && !progress.titles.has(isbn)) progress.titles.set(isbn, title);
        }
      },
    };
  };
}

/** Finds those of the rows' books that the catalogue has, or would have by now in a preview. */
async function place(
  db: Kysely<Tables>,
  listings: Listing[],
  held: HeldBooks,
  progress: Progress,
): Promise<Map<ListedBook, Placement>> {
  const placements = new Map<ListedBook, Placement>();
  for (const { book } of listings) {
    const earlier = progress.placements.get(book);
    if (earlier) placements.set(book, { ...earlier });
  }
  const unplaced = listings.filter(({ book }) => !placements.has(book));
  const barcodes = listings.flatMap(({ copies }) => copies.flatMap(({ barcode }) => barcode ?? []));
  await held.load(
    db,
    unplaced.map(({ entry }) => entry),
    barcodes,
  );

  const pending = new Set<string>();
  const found = new Map<ListedBook, Placement["book"]>();
  const sought = new Set<ListedBook>();
  for (const { entry, book } of unplaced) {
    if (sought.has(book)) continue;
    sought.add(book);
    const same = held.find(entry, { settled: progress.claimed, pending });
    if (!same) continue;
    pending.add(same.id);
    found.set(book, same);
  }
  const counts = await countCopies(db, [...pending]);
  for (const [listed, book] of found) {
    const count = counts.get(book.id);
    if (count)
      placements.set(listed, { book, isNew: false, unlisted: count.copies, allMadeUp: count.allMadeUp });
  }
  return placements;
}

/** A set's volumes share an ISBN, but so does a book with the one that it was pasted from. */
function sharedIsbns(plan: Plan, held: HeldBooks, progress: Progress): LineNote[] {
  const titles = new Map<string, string>();
  return plan.titles.flatMap(({ line, isbn, title, wasExported }) => {
    if (!isbn) return [];
    const other = progress.titles.get(isbn) ?? held.titleWith(isbn) ?? titles.get(isbn);
    if (other === undefined) titles.set(isbn, title);
    if (other === undefined || wasExported) return [];
    return [{ line, reason: `${quoted(other)} has the same ISBN. Both books were kept.` }];
  });
}

function toSample({ line, title, author, year, isbn, barcodes }: Entry): SampleBook {
  return { line, title, author, year: year ?? null, isbn: isbn ?? null, copies: barcodes.length };
}
