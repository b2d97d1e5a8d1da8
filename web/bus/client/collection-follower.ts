import type { Collection } from "../../../shared/bus/messages/declarations.ts";
import { isSameValue } from "../../../shared/bus/values/plain.ts";
import { type CacheEntry, readEntry } from "../storage/cache-entries.ts";
import type { UseListener } from "./live.ts";
import { PageReader } from "./page-reader.ts";
import { forEachPrediction } from "./predictions.ts";
import { type EarlierRows, ShownRows } from "./shown-rows.ts";
import type { Live, RowsStatus } from "./types.ts";
import { UNREADABLE, type ViewContext, type WatchedView } from "./view.ts";
import { toWireQuery } from "./wire-query.ts";

/** One collection in one tab. Its rows, views and row changes are all worked out from this. */
export interface CollectionFollower<Row> extends WatchedView {
  readonly rows: ShownRows<Row>;
  /** Rises whenever a row changes. */
  readonly version: number;
  readonly entry: CacheEntry | undefined;
  /** Each is told of every change as it is made, so it should only take note. */
  readonly observers: Set<(changed: EarlierRows<Row>) => void>;
  /** Makes a live value that keeps the collection on screen. The rows are up to date when `compute` runs. */
  live<T extends object>(
    compute: (status: RowsStatus, last: T | undefined) => T,
    onUse?: UseListener,
  ): Live<T>;
}

/** The last batch that a missing row includes. Until a download ends that is unknown, since it may yet come. */
function includedInMissingRows(entry: CacheEntry | undefined): number | undefined {
  return entry?.pages?.complete === false ? undefined : entry?.lastIncludedSequence;
}

/** Follows a collection's stored rows, with the predictions of the batches that each does not include. */
export function followCollection<Row>(
  collection: Collection<Row>,
  context: ViewContext,
  onUse: UseListener,
): CollectionFollower<Row> {
  const { signals, outbox, perform } = context;
  const { name } = collection;
  const outboxReader = outbox.createReader();
  const rows = new ShownRows<Row>();
  const observers: CollectionFollower<Row>["observers"] = new Set();

  /** While `lagging`, the mirror is ahead of the rows held here, so what was last shown stays, with new batches on top. */
  let phase: "loading" | "lagging" | "current" = "loading";
  let valuesInUse = 0;
  let version = 0;
  let entry: CacheEntry | undefined;
  /** As last known. It outlasts an entry that is dropped, or old batches would bring their rows back. */
  let sequenceInMissingRows = 0;
  /** By key, the last batch that a row of an unfinished download has shown. It holds if that starts again. */
  const sequenceInShownRows = new Map<string, number>();
  /** The ids of the batches that the rows on show have taken into account. */
  const applied = new Set<string>();
  let error: RowsStatus["error"];
  let pages = new PageReader(collection, context);
  let hasDownloadedAgain = false;
  /** Another engine may drop the rows while a poll is held. This changes the interest, so that the poll restarts. */
  let droppedAtRevision: number | undefined;

  function applyNewPredictions(): void {
    const { anew, batches } = outboxReader.read();
    if (anew && phase === "current") {
      rows.clearPredictions();
      applied.clear();
    }
    const newBatches = batches.filter(({ record }) => !applied.has(record.id));
    // While lagging, a refused batch's prediction is still on show, so predicting its retry would show it twice.
    const toPredict = newBatches.filter(
      ({ record: { replaces } }) => !(phase === "lagging" && replaces && applied.has(replaces.id)),
    );
    for (const { record } of newBatches) applied.add(record.id);
    forEachPrediction(toPredict, collection, ({ row: key = "", apply }, sequence) => {
      const sequenceIfMissing = Math.max(sequenceInMissingRows, sequenceInShownRows.get(key) ?? 0);
      const included = entry && rows.isConfirmed(key) ? entry.lastIncludedSequence : sequenceIfMissing;
      if (sequence <= rows.lastIncludedSequence(key, included)) {
        if (sequence > sequenceIfMissing) sequenceInShownRows.set(key, sequence);
      } else rows.predict(key, apply(rows.get(key)) as Row | undefined);
    });
  }

  function catchUp(): void {
    if (phase !== "loading") applyNewPredictions();
    const changed = rows.takeChanges();
    if (changed.size === 0) return;
    version++;
    for (const observe of observers) observe(changed);
  }

  function show(newEntry: CacheEntry | undefined): void {
    const arrivals = pages.takeArrivals();
    const hasNewRows = arrivals.anew || arrivals.pages.length > 0;
    const newSequenceInMissingRows = includedInMissingRows(newEntry) ?? sequenceInMissingRows;
    const includesOthers =
      newEntry?.lastIncludedSequence !== entry?.lastIncludedSequence ||
      newSequenceInMissingRows !== sequenceInMissingRows;
    if (hasNewRows || includesOthers || phase === "lagging") outboxReader.rewind();
    rows.confirm(arrivals, newEntry?.lastIncludedSequence ?? 0);
    entry = newEntry;
    sequenceInMissingRows = newSequenceInMissingRows;
    if (entry?.pages?.complete) sequenceInShownRows.clear();
    const newError = entry?.error ?? (pages.hasUnreadable && hasDownloadedAgain ? UNREADABLE : undefined);
    // Each read of the store makes a new copy of the same error, which is no news.
    if (!isSameValue(newError, error)) error = newError;
    signals.changed();
  }

  /** Rows in an older shape are downloaded again, but only once: the server's may be no better. */
  function replaceUnreadableRows(): void {
    if (!pages.hasUnreadable || hasDownloadedAgain) return;
    hasDownloadedAgain = true;
    pages.hasUnreadable = false;
    perform({ kind: "forgetCollection", name }).catch(console.error);
  }

  return {
    rows,
    observers,
    get version() {
      return version;
    },
    get entry() {
      return entry;
    },
    live: (compute, onValueUse) =>
      signals.live(
        (last) => {
          catchUp();
          return compute({ complete: !!entry?.pages?.complete, loading: phase === "loading", error }, last);
        },
        (used) => {
          onValueUse?.(used);
          valuesInUse += used ? 1 : -1;
          if (valuesInUse === (used ? 1 : 0)) onUse(used);
        },
      ),
    wanted: () => (valuesInUse > 0 ? [{ ...toWireQuery(collection), since: droppedAtRevision }] : []),
    reset() {
      phase = "loading";
      droppedAtRevision = undefined;
      sequenceInMissingRows = 0;
      sequenceInShownRows.clear();
      pages = new PageReader(collection, context);
      show(undefined);
      rows.clearPredictions();
      catchUp();
    },
    async read(reader) {
      const pagesAtStart = pages;
      const [foundEntry, foundPages] = await Promise.all([readEntry(reader, name), pages.fetch(reader)]);
      const hasAllPages = pagesAtStart.add(foundEntry?.pages, foundPages);
      // What is on show stays if this read lags, so it must be up to date even if nobody has looked.
      catchUp();
      return {
        entry: foundEntry,
        predictsAfter:
          rows.predicted.size > 0 ? (includedInMissingRows(foundEntry) ?? sequenceInMissingRows) : undefined,
        // A first download may take long, and is no change that must show at one moment with others.
        delaysAll: !hasAllPages && !!entry?.pages?.complete,
        apply(state) {
          // It was reset during the read.
          if (pages !== pagesAtStart) return "incomplete";
          if (!hasAllPages) {
            if (phase === "current") phase = "lagging";
            return "incomplete";
          }
          if (foundEntry) droppedAtRevision = undefined;
          else if (entry) droppedAtRevision = state?.revision;
          show(foundEntry);
          phase = "current";
          replaceUnreadableRows();
          return "complete";
        },
      };
    },
  };
}
