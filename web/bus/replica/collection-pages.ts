import type { WirePage } from "../../../shared/bus/protocol/wire.ts";
import type { Entry } from "../storage/format.ts";
import type { Change } from "../storage/updates.ts";

/** Appends a page to a collection's stored ones. `includes` is true of the rows in this page. */
export async function storePage(
  { writer, state, sizes }: Change,
  key: string,
  old: Entry["pages"],
  { rows, first, remaining }: WirePage,
  includes: number,
): Promise<Entry["pages"]> {
  const table = `pages ${key}` as const;
  const pages = { ...old, remaining } as Required<Entry>["pages"];
  const restart = (): void => {
    writer.trim(table);
    pages.first = state.pages + 1;
    pages.spare = sizes.sparePages;
  };
  const append = (some: WirePage["rows"]): void => {
    const number = ++state.pages;
    pages.last = number;
    writer.put(table, number, { number, includes, rows: JSON.stringify(some) });
  };

  if (first) restart();
  pages.complete = !remaining || (!first && pages.complete);
  if (first || rows.length) {
    append(rows);
    pages.spare--;
  }
  if (pages.spare > 0 || remaining) return pages;

  const stored = await writer.range(table);
  const latest = new Map(stored.flatMap((page) => JSON.parse(page.rows) as WirePage["rows"]));
  const live = [...latest].filter(([, row]) => row !== null);
  restart();
  do append(live.splice(0, sizes.rowsPerPage));
  while (live.length);
  return pages;
}
