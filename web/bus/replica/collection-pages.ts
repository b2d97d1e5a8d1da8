// A collection is stored as the pages that it came in, with large ones cut up. A row in a later page replaces one
// in an earlier page. A page is held back at first, and shown once the change that it is part of is whole.
import type { WirePage } from "../../../shared/bus/protocol/wire.ts";
import { type CacheEntry, writeEntry } from "../storage/cache-entries.ts";
import type { Update } from "../storage/updates.ts";
import { evict } from "./cache-budget.ts";
import { clearPages, compact } from "./compaction.ts";
import { type Answer, withUnreflected } from "./freshness.ts";
import { mergeSmallPages } from "./merge-pages.ts";
import {
  type CollectionEntry,
  cutIntoPages,
  DamagedPageError,
  dropHeldPages,
  eraseRemovedRows,
  isRemoval,
  writePage,
} from "./page-records.ts";

/** Stores `entry` as `change` leaves it. A collection with a damaged page is dropped, and stops no other. */
async function changeCollection(
  update: Update,
  entry: CollectionEntry,
  change: () => Promise<void>,
): Promise<void> {
  try {
    await change();
    writeEntry(update.writer, withUnreflected(entry, update.state));
    update.changedKeys.push(entry.key);
  } catch (error) {
    if (!(error instanceof DamagedPageError)) throw error;
    evict(update, entry);
  }
}

async function showHeldPages(update: Update, entry: CollectionEntry): Promise<void> {
  const { held, pages } = entry;
  if (!held) return;
  const firstHeld = pages.last + 1;
  const isWhole = pages.remaining === 0;
  entry.held = entry.answeredAt = undefined;
  entry.lastIncludedSequence = held.lastIncludedSequence;
  entry.asOf = held.asOf;
  pages.last = held.last;
  if (!pages.complete) entry.firstMergeablePage = pages.last;
  pages.complete = isWhole;
  if (held.startsAnew) pages.first = firstHeld;

  const hasManyPages = isWhole && pages.spare <= 0;
  const hasOutgrown = isWhole && (entry.spareLength ?? 0) < 0;
  const lacksKeyLists = entry.spareLength === undefined;
  // A fresh start needs new page numbers, since a tab of release 0.1.0 has read past the held ones.
  if (held.startsAnew || hasOutgrown || (lacksKeyLists && (held.hasRemovals || hasManyPages))) {
    await compact(update, entry);
    return;
  }
  if (held.hasRemovals) await eraseRemovedRows(update.writer, entry.key, firstHeld);
  if (hasManyPages) await mergeSmallPages(update, entry);
}

/** Adds a page to a collection's stored ones. Only a first download shows at once. */
export function storePage(
  update: Update,
  old: CacheEntry | undefined,
  page: WirePage,
  answer: Answer,
  settledWhenAsked: number,
): Promise<void> {
  const { writer, state, sizes } = update;
  const { rows, remaining } = page;
  const { lastIncludedSequence: includes, asOf } = answer;
  const pages = { first: 0, last: 0, spare: 0, complete: false, ...old?.pages, remaining };
  const entry: CollectionEntry = {
    ...old,
    ...answer,
    lastIncludedSequence: old?.lastIncludedSequence ?? settledWhenAsked,
    asOf: old?.asOf,
    cacheCost: 0,
    pages,
  };

  return changeCollection(update, entry, async () => {
    if (page.first && pages.complete) await dropHeldPages(writer, entry);
    const startsEmpty = !old?.pages || (page.first && !pages.complete);
    if (startsEmpty) clearPages(update, entry);
    else if (page.keep) {
      const shownRows = await compact(update, entry, page.keep);
      // With no old rows left to show meanwhile, what follows is a first download.
      if (shownRows === 0 && remaining > 0) pages.complete = false;
    }

    // The rows still to come may be the ones that a later batch changed, so its predictions must stay.
    const sequenceInEveryRow = remaining ? Math.min(includes, entry.lastIncludedSequence) : includes;
    const held = {
      last: pages.last,
      ...(page.first ? { startsAnew: pages.complete } : entry.held),
      lastIncludedSequence: sequenceInEveryRow,
      asOf: remaining ? entry.asOf : asOf,
    };
    entry.held = rows.some(isRemoval) ? { ...held, hasRemovals: true } : held;
    const newPages = startsEmpty || rows.length > 0 ? cutIntoPages(rows, sizes) : [];
    for (const { rows: some, json } of newPages) {
      entry.held.last = ++state.lastPageNumber;
      const length = writePage(writer, entry.key, { number: entry.held.last, includes, rows: some }, json);
      pages.spare--;
      // Changes may take as much room as the first download did.
      if (entry.spareLength !== undefined) entry.spareLength += pages.complete ? -length : length;
    }
    if (pages.complete) return;
    await showHeldPages(update, entry);
    // It may be ahead of a change that is held in another collection, so it becomes complete along with that.
    pages.complete = false;
    if (remaining === 0) entry.held = { last: pages.last, lastIncludedSequence: includes, asOf };
  });
}

/** Whether a collection has pages that wait only for other collections. */
export function isReadyToShow(entry: CacheEntry | undefined): entry is CollectionEntry {
  return !!entry?.held && entry.pages?.remaining === 0;
}

/**
 * Shows the held pages of all collections together, unless the rest of a change is on its way. One that is in
 * error, or is not being asked for, keeps its own part back and holds up no other.
 */
export async function showWholeChanges(
  update: Update,
  collections: CacheEntry[],
  isAskedFor: (key: string) => boolean,
): Promise<void> {
  const isOnItsWay = ({ key, held, pages, error }: CacheEntry): boolean =>
    !!held && !!pages?.remaining && !error && isAskedFor(key);
  if (collections.some(isOnItsWay)) return;
  for (const entry of collections.filter(isReadyToShow)) {
    await changeCollection(update, entry, () => showHeldPages(update, entry));
  }
}
