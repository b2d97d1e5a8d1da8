// Caches the responses of a reply.
import { CODES, type Snapshot, type Watched, type WireResponse } from "../../../shared/bus/protocol/wire.ts";
import { type CacheEntry, dropEntry, readEntry, writeEntry } from "../storage/cache-entries.ts";
import { kindOfCacheKey } from "../storage/keys.ts";
import type { Account, DeviceState } from "../storage/state.ts";
import type { Update } from "../storage/updates.ts";
import { keepCacheWithinBudget } from "./cache-budget.ts";
import { storePage } from "./collection-pages.ts";
import { findLastIncludedSequence } from "./last-included.ts";

/** The request that a snapshot answers. */
export interface Asked {
  /** The store's revision when the request was made. */
  revision: number;
  /** The snapshot includes the batches up to this sequence number, at least. */
  settled: number;
  watched: Watched[];
  /** When the reply came, by this device's clock. */
  answeredAt: number;
}

/** Whether the device has stored something newer while this response was on its way. */
function isOutdated(
  timestamp: number,
  old: CacheEntry | undefined,
  state: DeviceState,
  asked: Asked,
): boolean {
  // With no entry to compare with, a newer one may have been stored and dropped since.
  if (!old) return state.cacheDropRevision > asked.revision;
  // A request made after the entry was stored saw a later state, even where a restore set timestamps back.
  return old.revision > asked.revision && old.timestamp > timestamp;
}

/** A collection's page holds the changes since a cursor, so it is of use only on top of that cursor's rows. */
function fitsOnto(old: CacheEntry | undefined, { key }: WireResponse, asked: Asked): boolean {
  if (kindOfCacheKey(key) === "query") return true;
  return old?.cursor === asked.watched.find((watched) => watched.key === key)?.cursor;
}

/** Writes a response's content, and gives the fields of its entry that depend on the kind of content. */
async function storeContent(
  update: Update,
  { key, data, parsed, page, error }: WireResponse,
  old: CacheEntry | undefined,
  lastIncludedSequence: number,
  asked: Asked,
): Promise<Pick<CacheEntry, "lastIncludedSequence" | "cacheCost" | "asOf" | "pages">> {
  const { writer, sizes } = update;
  if (page) {
    const pages = await storePage(update, key, old?.pages, page, lastIncludedSequence);
    if (!page.remaining) return { lastIncludedSequence, cacheCost: 0, asOf: asked.answeredAt, pages };
    // The rows still to come may be the ones that a later batch changed, so its predictions must stay.
    const inEveryRow = Math.min(lastIncludedSequence, old?.lastIncludedSequence ?? asked.settled);
    return { lastIncludedSequence: inEveryRow, cacheCost: 0, asOf: old?.asOf, pages };
  }
  if (error) {
    dropEntry(writer, key);
    return { lastIncludedSequence, cacheCost: sizes.leastCacheCost };
  }
  // A list would turn `undefined` into `null`.
  const json = JSON.stringify(data === undefined ? [] : parsed ? [data, parsed] : [data]);
  writer.put("data", key, json);
  return {
    lastIncludedSequence,
    cacheCost: Math.max(sizes.leastCacheCost, json.length),
    asOf: asked.answeredAt,
  };
}

/**
 * Caches the responses that are newer than the stored ones. A snapshot is `unusable` where it cannot be told
 * which batches it includes, since their predictions would then go early or count twice.
 */
export async function storeSnapshot(
  update: Update,
  account: Account,
  { timestamp, recent, responses }: Snapshot,
  asked: Asked,
): Promise<"stored" | "unusable"> {
  const { writer, state } = update;
  const lastIncludedSequence = await findLastIncludedSequence(writer, account, recent, asked.settled);
  if (lastIncludedSequence === undefined) return "unusable";
  const oldEntries = await Promise.all(responses.map(({ key }) => readEntry(writer, key)));

  for (const [index, response] of responses.entries()) {
    const old = oldEntries[index];
    if (isOutdated(timestamp, old, state, asked) || !fitsOnto(old, response, asked)) continue;

    const { key, cursor, error } = response;
    const common = { key, cursor, error, revision: state.revision };
    let entry: CacheEntry;
    if (old && error?.code === CODES.unanswered) {
      // The server's answer threw. The old content is still the best there is. The timestamp still moves, or an
      // older response could clear the error, and the held poll would not send it again.
      entry = { ...old, ...common, timestamp };
    } else {
      const content = await storeContent(update, response, old, lastIncludedSequence, asked);
      entry = { ...common, ...content, timestamp };
      if (entry.lastIncludedSequence < account.settled)
        entry.firstUnreflectedSequence = entry.lastIncludedSequence + 1;
    }
    writeEntry(writer, entry);
    state.cacheCost += entry.cacheCost - (old?.cacheCost ?? 0);
    update.changedKeys.push(key);
  }
  await keepCacheWithinBudget(update);
  return "stored";
}
