import type { Collection } from "../../../shared/bus/messages/declarations.ts";
import { type CacheEntry, readEntry } from "../storage/cache-entries.ts";
import type { StoredPage } from "../storage/format.ts";
import { pagesTable } from "../storage/keys.ts";
import { ConfirmedRows } from "./confirmed-rows.ts";
import type { UseListener } from "./live.ts";
import { forEachPrediction } from "./predictions.ts";
import type { CollectionState } from "./types.ts";
import { type LiveView, UNREADABLE, type ViewContext } from "./view.ts";
import { toWireQuery } from "./wire-query.ts";

type ShownRows<Row> = Pick<CollectionState<Row>, "rows" | "predicted">;

/** Shows a collection's stored rows, with the predictions of the batches that each does not include. */
export function createCollectionView<Row>(
  collection: Collection<Row>,
  { signals, outbox, sizes, log, perform }: ViewContext,
  onUse: UseListener,
): LiveView<CollectionState<Row>> {
  const { name } = collection;
  const outboxReader = outbox.createReader();
  /** `undefined` stands for a row that is predicted to be deleted. */
  const predicted = new Map<string, Row | undefined>();

  /** While `lagging`, more pages are stored than have been read, so what was last shown stays. */
  let phase: "loading" | "lagging" | "current" = "loading";
  let used = false;
  let entry: CacheEntry | undefined;
  let confirmed = new ConfirmedRows(collection, log);
  let lastPageRead = 0;
  let hasDownloadedAgain = false;
  /** Another engine may drop the rows while a poll is held. This changes the interest, so that the poll restarts. */
  let droppedAtRevision: number | undefined;
  /** Kept until a row changes, since making it copies them all. */
  let shown: ShownRows<Row> | undefined;

  function rowsChanged(): void {
    shown = undefined;
    outboxReader.rewind();
  }

  function forgetRows(): void {
    confirmed = new ConfirmedRows(collection, log);
    rowsChanged();
  }

  function applyNewPredictions(): void {
    const { anew, batches } = outboxReader.read();
    if (anew && predicted.size > 0) {
      predicted.clear();
      shown = undefined;
    }
    if (phase === "loading") return;
    forEachPrediction(batches, name, ({ row: key = "", apply }, sequence) => {
      if (sequence <= confirmed.lastIncludedSequence(key, entry?.lastIncludedSequence ?? 0)) return;
      const before = predicted.has(key) ? predicted.get(key) : confirmed.byKey.get(key);
      predicted.set(key, apply(before) as Row | undefined);
      shown = undefined;
    });
  }

  function mergeRows(): ShownRows<Row> {
    const rows = new Map(phase === "loading" ? [] : confirmed.byKey);
    for (const [key, row] of predicted) {
      if (row === undefined) rows.delete(key);
      else rows.set(key, row);
    }
    return { rows, predicted: new Set(predicted.keys()) };
  }

  function compute(last: CollectionState<Row> | undefined): CollectionState<Row> {
    if (phase === "lagging" && last) return last;
    applyNewPredictions();
    shown ??= mergeRows();
    const loading = phase === "loading";
    return {
      ...shown,
      complete: !loading && !!entry?.pages?.complete,
      remaining: entry?.pages?.remaining ?? 0,
      asOf: entry?.asOf,
      loading,
      error: entry?.error ?? (confirmed.hasUnreadable && hasDownloadedAgain ? UNREADABLE : undefined),
    };
  }

  function take(newEntry: CacheEntry | undefined, pages: StoredPage[]): void {
    const startsAnew = newEntry?.pages?.first !== entry?.pages?.first;
    if (startsAnew) forgetRows();
    if (newEntry?.lastIncludedSequence !== entry?.lastIncludedSequence) outboxReader.rewind();
    entry = newEntry;
    if (!entry) return;
    for (const page of pages) {
      confirmed.addPage(page, entry.lastIncludedSequence);
      lastPageRead = page.number;
      rowsChanged();
    }
  }

  /** Rows in an older shape are downloaded again, but only once: the server's may be no better. */
  function replaceUnreadableRows(): void {
    if (!confirmed.hasUnreadable || hasDownloadedAgain) return;
    hasDownloadedAgain = true;
    confirmed.hasUnreadable = false;
    perform({ kind: "forgetCollection", name }).catch(console.error);
  }

  return {
    live: signals.live(compute, (nowUsed) => {
      used = nowUsed;
      onUse(used);
    }),
    wanted: () => (used ? [{ ...toWireQuery(collection), since: droppedAtRevision }] : []),
    reset() {
      forgetRows();
      phase = "loading";
      entry = droppedAtRevision = undefined;
      lastPageRead = 0;
    },
    async read(reader) {
      const [foundEntry, pages] = await Promise.all([
        readEntry(reader, name),
        reader.range(pagesTable(name), lastPageRead + 1, undefined, sizes.pagesPerRead),
      ]);
      return {
        entry: foundEntry,
        apply(state) {
          if (foundEntry) droppedAtRevision = undefined;
          else if (entry) droppedAtRevision = state?.revision;
          take(foundEntry, pages);
          const hasMorePages =
            pages.length === sizes.pagesPerRead && lastPageRead < (entry?.pages?.last ?? 0);
          if (hasMorePages) {
            if (phase === "current") phase = "lagging";
            return "incomplete";
          }
          if (phase === "loading") rowsChanged();
          phase = "current";
          replaceUnreadableRows();
          return "complete";
        },
      };
    },
  };
}
