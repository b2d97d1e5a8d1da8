// A collection is stored as the pages that it came in. A row in a later page replaces one in an earlier page.
import type { WirePage } from "../../../shared/bus/protocol/wire.ts";
import type { PageSpan } from "../storage/format.ts";
import { pagesTable } from "../storage/keys.ts";
import type { Update } from "../storage/updates.ts";

type Rows = WirePage["rows"];

/** Adds a page to a collection's stored ones. `lastIncludedSequence` is true of the rows in this page. */
export async function storePage(
  { writer, state, sizes }: Update,
  collection: string,
  old: PageSpan | undefined,
  page: WirePage,
  lastIncludedSequence: number,
): Promise<PageSpan> {
  const table = pagesTable(collection);
  const { remaining } = page;
  const wasComplete = !page.first && !!old?.complete;
  // Without `old`, this is a first page, and the steps below fill in the rest.
  const span = { ...old, remaining, complete: wasComplete || remaining === 0 } as PageSpan;

  function startAnew(): void {
    writer.trim(table);
    span.first = state.lastPageNumber + 1;
    span.spare = sizes.sparePages;
  }

  function append(rows: Rows): void {
    const number = ++state.lastPageNumber;
    span.last = number;
    writer.put(table, number, { number, includes: lastIncludedSequence, rows: JSON.stringify(rows) });
  }

  /** Rewrites the pages with only the latest version of each row that still exists. */
  async function compact(): Promise<void> {
    const versions = (await writer.range(table)).flatMap(({ rows }) => JSON.parse(rows) as Rows);
    const latest = new Map(versions.map((version) => [version[0], version]));
    const existing = [...latest.values()].filter(([, row]) => row !== null);
    startAnew();
    do append(existing.splice(0, sizes.rowsPerPage));
    while (existing.length > 0);
  }

  if (page.first) startAnew();
  if (page.first || page.rows.length > 0) {
    append(page.rows);
    span.spare--;
  }
  if (span.spare <= 0 && remaining === 0) await compact();
  return span;
}
