import type { Refusal } from "../../../shared/bus/protocol/wire.ts";
import { dropCachedFiles } from "./files.ts";
import type { ContentNotes, PageSpan, StoredEntry } from "./format.ts";
import { keyListsTable, pagesTable } from "./keys.ts";
import type { Reader, Writer } from "./store.ts";

/** What is known of a cached response or collection, apart from its content. */
export interface CacheEntry extends ContentNotes {
  key: string;
  /** Names this content to the server, which answers again only if it has changed. */
  cursor: string;
  /** The server's logical time when it read the content. */
  timestamp: number;
  /** This client's last batch that the content includes. The predictions of later ones go on top. */
  lastIncludedSequence: number;
  /** The first settled batch that may affect the content and is not included. Tabs keep predicting from it on. */
  firstUnreflectedSequence?: number;
  /** The store's revision when the content was stored. */
  revision: number;
  /** When the server last confirmed the content, by this device's clock. */
  asOf?: number;
  /** When the content came, if it has been confirmed since. Otherwise that is `asOf`. */
  answeredAt?: number;
  /** Its share of the cache's budget. A collection costs nothing, and is never dropped for the budget. */
  cacheCost: number;
  error?: Refusal;
  /** Only a collection has pages. */
  pages?: PageSpan;
}

function decodeEntry({ includes, behind, weight, ...rest }: StoredEntry): CacheEntry {
  return {
    ...rest,
    lastIncludedSequence: includes,
    firstUnreflectedSequence: behind,
    cacheCost: weight || 0,
  };
}

/** A damaged entry counts as missing, so that its query is asked again. */
export async function readEntry(reader: Reader, key: string): Promise<CacheEntry | undefined> {
  const stored = await reader.get("entry", key);
  return typeof stored?.cursor === "string" ? decodeEntry(stored) : undefined;
}

/** Leaves out those that are missing. */
export async function readEntries(reader: Reader, keys: Iterable<string>): Promise<CacheEntry[]> {
  const found = await Promise.all([...new Set(keys)].map((key) => readEntry(reader, key)));
  return found.filter((entry) => !!entry);
}

export async function readAllEntries(reader: Reader): Promise<CacheEntry[]> {
  return (await reader.range("entry")).filter((stored) => typeof stored?.key === "string").map(decodeEntry);
}

export function writeEntry(writer: Writer, entry: CacheEntry): void {
  const { lastIncludedSequence, firstUnreflectedSequence, cacheCost, ...rest } = entry;
  writer.put("entry", entry.key, {
    ...rest,
    includes: lastIncludedSequence,
    behind: firstUnreflectedSequence,
    weight: cacheCost,
  });
}

export function dropPages(writer: Writer, collection: string): void {
  writer.trim(pagesTable(collection));
  writer.trim(keyListsTable(collection));
}

/** Removes an entry with its content. */
export function dropEntry(writer: Writer, key: string): void {
  writer.remove("entry", key);
  writer.remove("data", key);
  dropPages(writer, key);
}

/** The cached files go too. */
export async function dropAllEntries(writer: Writer): Promise<void> {
  await dropCachedFiles(writer);
  for (const { key } of await readAllEntries(writer)) dropPages(writer, key);
  writer.trim("entry");
  writer.trim("data");
}
