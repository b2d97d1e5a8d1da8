// The records of one page of a collection: its rows, and beside them its key list.
import { checksumOf } from "../../../shared/bus/protocol/patch.ts";
import type { WireRow } from "../../../shared/bus/protocol/wire.ts";
import type { Sizes } from "../../../shared/bus/sizes.ts";
import type { CacheEntry } from "../storage/cache-entries.ts";
import type { PageSpan, StoredPage } from "../storage/format.ts";
import { keyListsTable, pagesTable } from "../storage/keys.ts";
import type { Reader, Writer } from "../storage/store.ts";

export type CollectionEntry = CacheEntry & { pages: PageSpan };

export interface Page extends Omit<StoredPage, "rows"> {
  rows: WireRow[];
}

export class DamagedPageError extends Error {}

export const isRemoval = ([, row]: WireRow): boolean => row === null;

function decodePage(stored: StoredPage): Page {
  try {
    const rows = JSON.parse(stored.rows) as WireRow[];
    if (rows.every(Array.isArray)) return { ...stored, rows };
  } catch {
    // Whatever is wrong with it, the remedy is the same.
  }
  throw new DamagedPageError();
}

export async function readPages(reader: Reader, name: string, from?: number, to?: number): Promise<Page[]> {
  return (await reader.range(pagesTable(name), from, to)).map(decodePage);
}

/** A fast link gets many pages' rows at once. They are stored apart, since a page is read and rewritten whole. */
export function cutIntoPages(rows: WireRow[], sizes: Sizes): { rows: WireRow[]; json: string }[] {
  let cut = sizes.rowsPerPage;
  if (rows.length <= cut) {
    const json = JSON.stringify(rows);
    if (json.length <= sizes.bytesPerPage || rows.length <= 1) return [{ rows, json }];
    cut = Math.ceil(rows.length / 2);
  }
  return [rows.slice(0, cut), rows.slice(cut)].flatMap((some) => cutIntoPages(some, sizes));
}

/** Gives the length of the rows as stored. */
export function writePage(
  writer: Writer,
  name: string,
  { number, includes, rows }: Page,
  json: string = JSON.stringify(rows),
): number {
  const keyChecksums = rows.filter((row) => !isRemoval(row)).map(([key]) => checksumOf(key));
  writer.put(pagesTable(name), number, { number, includes, rows: json });
  writer.put(keyListsTable(name), number, { number, keyChecksums });
  return json.length;
}

export function removePage(writer: Writer, name: string, number: number): void {
  writer.remove(pagesTable(name), number);
  writer.remove(keyListsTable(name), number);
}

export async function dropHeldPages(writer: Writer, { key, pages }: CollectionEntry): Promise<void> {
  for (const { number } of await writer.range(keyListsTable(key), pages.last + 1))
    removePage(writer, key, number);
}

/** Erases every version of a row that comes before its removal, for the removals in the pages from `from` on. */
export async function eraseRemovedRows(writer: Writer, name: string, from: number): Promise<void> {
  const [newPages, keyLists] = await Promise.all([
    readPages(writer, name, from),
    writer.range(keyListsTable(name)),
  ]);
  const removedInPage = new Map<string, number>();
  for (const { number, rows } of newPages) {
    for (const [key] of rows.filter(isRemoval)) removedInPage.set(key, number);
  }
  const removed = new Set([...removedInPage.keys()].map(checksumOf));
  for (const { number, keyChecksums } of keyLists) {
    if (!keyChecksums.some((checksum) => removed.has(checksum))) continue;
    for (const page of await readPages(writer, name, number, number)) {
      const rows = page.rows.filter(([key]) => (removedInPage.get(key) ?? 0) <= number);
      writePage(writer, name, { ...page, rows });
    }
  }
}
