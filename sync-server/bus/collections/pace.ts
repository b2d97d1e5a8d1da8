// A page of the usual size crosses a fast link in a fraction of a round trip, so a large download would spend most of
// its time waiting. Each page is therefore sized by how quickly the last was read and taken.
import type { Runtime } from "../runtime/runtime.ts";
import type { Backlog } from "./changed-keys.ts";

/** A page should take about this long to reach its device, which hears of nothing else meanwhile. */
const DELIVERY_MS = 1000;
/** And about this long to read, since on SQLite everyone else waits for that. */
const READING_MS = 100;
/** How many times the rows and the bytes of a usual page a grown one may have. */
const MOST_GROWTH: PageSize = { rows: 12, bytes: 4 };
/** With this many rows to come, or fewer, larger pages would save few round trips. */
const SMALL_DOWNLOAD_ROWS = 10_000;
const MOST_REMEMBERED = 1000;

export interface PageSize {
  rows: number;
  bytes: number;
}

interface SentPage extends PageSize {
  /** Where the download goes on. */
  place: string;
  readingMs: number;
  sentAt: number;
}

/** The last of each download. Only a hint: a download that is not here gets a page of the usual size. */
const sentPages = new WeakMap<Runtime, Map<string, SentPage>>();

const placeOf = ([next]: Backlog[]): string => `${next?.lastSent} ${next?.stream}`;

export interface Pace {
  /** The most that this page may hold. */
  size: PageSize;
  /** Notes what it came to hold, and where the download goes on. */
  onRead(page: PageSize, remaining: number, stillBehind: Backlog[]): void;
}

/** `download` names one device's download of one collection. Without it, the page has the usual size. */
export function paceDownload(runtime: Runtime, download: string | undefined, behind: Backlog[]): Pace {
  const { clock, sizes } = runtime;
  if (!download) return { size: { rows: sizes.rowsPerPage, bytes: sizes.bytesPerPage }, onRead() {} };
  const remembered = sentPages.get(runtime) ?? new Map<string, SentPage>();
  sentPages.set(runtime, remembered);
  const startedAt = clock.now();
  const latest = remembered.get(download);
  remembered.delete(download);
  // A device that asks for the same page again has lost it, and had better get a small one.
  const last = latest?.place === placeOf(behind) ? latest : undefined;

  const growth = last
    ? Math.min(DELIVERY_MS / Math.max(1, startedAt - last.sentAt), READING_MS / Math.max(1, last.readingMs))
    : 0;
  const grown = (sent: number | undefined, usual: number, most: number): number =>
    Math.max(usual, Math.min(most * usual, Math.floor((sent ?? 0) * growth)));

  const rows = grown(last?.rows, sizes.rowsPerPage, MOST_GROWTH.rows);

  return {
    size: {
      // Whole loads, so that the database is given the same few statements.
      rows: Math.round(rows / sizes.rowsPerPage) * sizes.rowsPerPage,
      bytes: grown(last?.bytes, sizes.bytesPerPage, MOST_GROWTH.bytes),
    },
    onRead(page, remaining, stillBehind) {
      if (remaining <= (last ? 0 : (sizes.smallDownloadRows ?? SMALL_DOWNLOAD_ROWS))) return;
      if (remembered.size >= MOST_REMEMBERED) remembered.delete(remembered.keys().next().value as string);
      const sentAt = clock.now();
      remembered.set(download, {
        ...page,
        place: placeOf(stillBehind),
        readingMs: sentAt - startedAt,
        sentAt,
      });
    },
  };
}
