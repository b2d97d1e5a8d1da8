import { RECENT_RECEIPTS } from "../../../shared/bus/protocol/limits.ts";
import { CODES, type Snapshot, type Watched } from "../../../shared/bus/protocol/wire.ts";
import { batchFrom } from "../outbox/history.ts";
import { type Account, type Entry, isCollection } from "../storage/format.ts";
import type { Reader, Writer } from "../storage/store.ts";
import type { Change } from "../storage/updates.ts";
import { storePage } from "./collection-pages.ts";

/** What was known when a request was made. */
export interface Asked {
  revision: number;
  /** The snapshot includes at least this batch. */
  settled: number;
  watched: Watched[];
  /** When the reply came, by this device's clock. */
  at: number;
}

export async function readEntry(reader: Reader, key: string): Promise<Entry | undefined> {
  const entry = await reader.get("entry", key);
  return typeof entry?.cursor === "string" ? entry : undefined;
}

export function dropEntry(writer: Writer, key: string): void {
  writer.remove("entry", key);
  writer.remove("data", key);
  writer.trim(`pages ${key}`);
}

/** The last own batch that a snapshot includes. A clone's batches may crowd it out, so that none can tell. */
async function place(
  reader: Reader,
  account: Account,
  { recent }: Snapshot,
  settled: number,
): Promise<number | undefined> {
  for (const { id, sequence } of recent) {
    account.last = Math.max(account.last, sequence);
    if (id === account.previous?.id || id === (await batchFrom(reader, sequence))?.id) return sequence;
    // A full store drops accepted batches before it can settle them, and a tab may still predict those.
    const next = await batchFrom(reader, settled + 1);
    if (!next || next.sequence > sequence) return sequence;
  }
  return recent.length < RECENT_RECEIPTS ? settled : undefined;
}

async function evictOldest({ writer, state, sizes, isWatched }: Change): Promise<void> {
  const newestFirst = (await writer.range("entry")).sort((a, b) => b.revision - a.revision);
  state.weight = 0;
  state.wiped = state.revision;
  for (const { key, weight } of newestFirst) {
    if (!weight) continue;
    if (state.weight < sizes.cacheBudget * 0.8 || isWatched(key)) state.weight += weight;
    else dropEntry(writer, key);
  }
}

/** Caches the responses that are newer than the stored ones. Resolves with whether they could be placed. */
export async function storeSnapshot(
  change: Change,
  account: Account,
  snapshot: Snapshot,
  asked: Asked,
): Promise<boolean> {
  const { writer, state, sizes, keys } = change;
  const { timestamp, responses } = snapshot;
  const includes = await place(writer, account, snapshot, asked.settled);
  if (includes === undefined) return false;
  const stored = await Promise.all(responses.map(({ key }) => readEntry(writer, key)));

  for (const [index, response] of responses.entries()) {
    const { key, cursor, error, page } = response;
    const old = stored[index];
    // A request made after the entry was stored saw a later state, even where a restore set timestamps back.
    const outdated = old
      ? old.revision > asked.revision && old.timestamp > timestamp
      : state.wiped > asked.revision;
    const continues =
      !isCollection(response) || old?.cursor === asked.watched.find((one) => one.key === key)?.cursor;
    if (outdated || !continues) continue;

    let entry: Entry = { key, cursor, timestamp, includes, revision: state.revision, weight: 0, error };
    if (old && error?.code === CODES.unanswered) entry = { ...old, cursor, error, revision: state.revision };
    else {
      if (page) {
        entry.pages = await storePage(change, key, old?.pages, page, includes);
        // The rows still to come may be the ones that a later batch changed.
        if (page.remaining) entry.includes = Math.min(includes, old?.includes ?? asked.settled);
        entry.asOf = page.remaining ? old?.asOf : asked.at;
      } else if (error) {
        dropEntry(writer, key);
        entry.weight = sizes.leastCacheCost;
      } else {
        const data = JSON.stringify([response.data]);
        writer.put("data", key, data);
        entry.weight = Math.max(sizes.leastCacheCost, data.length);
        entry.asOf = asked.at;
      }
      if (entry.includes < account.settled) entry.behind = entry.includes + 1;
    }
    state.weight += entry.weight - (old?.weight || 0);
    writer.put("entry", key, entry);
    keys.push(key);
  }
  if (state.weight > sizes.cacheBudget) await evictOldest(change);
  return true;
}
