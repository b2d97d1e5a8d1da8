import type { Collection } from "../../../shared/bus/messages/declarations.ts";
import { parse } from "../../../shared/bus/messages/schema.ts";
import type { WirePage } from "../../../shared/bus/protocol/wire.ts";
import { type CacheEntry, readEntry } from "../storage/cache-entries.ts";
import type { StoredPage } from "../storage/format.ts";
import type { Progress } from "./outbox-mirror.ts";
import { toWire } from "./tracked-batch.ts";
import type { CollectionState, Live } from "./types.ts";
import { type Surroundings, UNREADABLE, type Watcher } from "./view.ts";

export function createCollectionView<Row>(
  collection: Collection<Row>,
  { signals, outbox, sizes, hand }: Surroundings,
  onUse: (used: boolean) => void,
): Watcher & { live: Live<CollectionState<Row>> } {
  const { name } = collection;
  const confirmed = new Map<string, Row>();
  /** Rows that came in the middle of a download, and include later batches than the rest. */
  const ahead = new Map<string, number>();
  const predicted = new Map<string, Row | undefined>();
  let used = false;
  let loading = true;
  let lagging = false;
  let unreadable = false;
  let forgotten = false;
  /** The rows last shown are out of date. */
  let dirty = true;
  let entry: CacheEntry | undefined;
  let lastPage = 0;
  let progress: Progress = {};

  function clear(): void {
    confirmed.clear();
    ahead.clear();
    unreadable = false;
    dirty = true;
    progress = {};
  }

  function take({ number, includes, rows }: StoredPage): void {
    lastPage = number;
    dirty = true;
    progress = {};
    const attempt = (action: () => void): void => {
      try {
        action();
      } catch {
        unreadable = true;
      }
    };
    attempt(() => {
      for (const [key, row] of JSON.parse(rows) as WirePage["rows"]) {
        if (row === null) confirmed.delete(key);
        else attempt(() => confirmed.set(key, parse(name, collection.row, row)));
        if (includes > (entry as CacheEntry).lastIncludedSequence) ahead.set(key, includes);
      }
    });
  }

  const live = signals.live<CollectionState<Row>>(
    (last) => {
      if (lagging && last && !loading) return last;
      outbox.fold(
        name,
        progress,
        () => {
          dirty ||= predicted.size > 0;
          predicted.clear();
        },
        ({ row = "", apply }, sequence) => {
          if (loading || sequence <= Math.max(entry?.lastIncludedSequence ?? 0, ahead.get(row) ?? 0)) return;
          predicted.set(row, apply(predicted.has(row) ? predicted.get(row) : confirmed.get(row)) as Row);
          dirty = true;
        },
      );
      let shown: Pick<CollectionState<Row>, "rows" | "predicted"> | undefined = last;
      if (dirty || !shown) {
        const rows = new Map(loading ? [] : confirmed);
        for (const [key, row] of predicted) row === undefined ? rows.delete(key) : rows.set(key, row);
        shown = { rows, predicted: new Set(predicted.keys()) };
        dirty = false;
      }
      return {
        rows: shown.rows,
        predicted: shown.predicted,
        complete: !loading && !!entry?.pages?.complete,
        remaining: entry?.pages?.remaining ?? 0,
        asOf: entry?.asOf,
        loading,
        error: entry?.error ?? (unreadable && forgotten ? UNREADABLE : undefined),
      };
    },
    (nowUsed) => {
      used = nowUsed;
      onUse(used);
    },
  );

  return {
    live,
    wanted: () => (used ? [toWire(collection)] : []),
    reset() {
      clear();
      loading = true;
      entry = undefined;
      lastPage = 0;
    },
    async read(reader) {
      const [found, pages] = await Promise.all([
        readEntry(reader, name),
        reader.range(`pages ${name}`, lastPage + 1, undefined, sizes.pagesPerRead),
      ]);
      return {
        entry: found,
        apply() {
          if (found?.pages?.first !== entry?.pages?.first) clear();
          if (found?.lastIncludedSequence !== entry?.lastIncludedSequence) progress = {};
          entry = found;
          for (const page of found ? pages : []) take(page);
          lagging = pages.length === sizes.pagesPerRead && lastPage < Number(found?.pages?.last);
          if (lagging) return true;
          if (loading) progress = {};
          dirty ||= loading;
          loading = false;
          // Rows in an older shape are downloaded again, but once only: the server's may be no better.
          if (unreadable && !forgotten) {
            forgotten = true;
            unreadable = false;
            hand({ kind: "forgetCollection", name }).catch(console.error);
          }
          return false;
        },
      };
    },
  };
}
