// Works out what one poll asks for, on behalf of all tabs.
import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import type { PollRequest, Watched } from "../../../shared/bus/protocol/wire.ts";
import { type CacheEntry, readEntry } from "../storage/cache-entries.ts";
import { kindOfCacheKey, topicStream } from "../storage/keys.ts";
import { type Account, readState } from "../storage/state.ts";
import type { Store } from "../storage/store.ts";
import { readStreams } from "../storage/streams.ts";
import type { Interest, Wanted } from "./interest.ts";

type Entries = ReadonlyMap<string, CacheEntry | undefined>;

export interface PollPlan extends Pick<PollRequest, "cursors" | "watched"> {
  account: Account;
  /** The store's revision when the plan was made. */
  revision: number;
  /** What was cached then for each key on screen, including any that `watched` had no room for. */
  entries: Entries;
}

/** Resolves with `undefined` while nobody is signed in. */
export async function planPoll(
  store: Store,
  interests: Interest[],
  choose: (mostOverdueFirst: Watched[]) => Watched[],
): Promise<PollPlan | undefined> {
  const wanted = interests.flatMap(({ watched }) => watched);
  const keys = [...new Set(wanted.map(({ key }) => key))];
  const [state, streams, found] = await store.read((reader) =>
    Promise.all([
      readState(reader),
      readStreams(reader),
      Promise.all(keys.map((key) => readEntry(reader, key))),
    ]),
  );
  if (!state?.account) return undefined;

  const { account, revision } = state;
  const entries = new Map(keys.map((key, index) => [key, found[index]]));
  const watched = choose(
    mostOverdueFirst(
      mergeWanted(wanted, revision).map((one) => withCursor(one, entries.get(one.key))),
      entries,
    ),
  );
  const topics = [...new Set(interests.flatMap((interest) => interest.topics))];
  const streamNames = ["client", "user", ...topics.slice(0, LIMITS.topicsPerPoll).map(topicStream)];
  const cursors = Object.fromEntries(streamNames.map((name) => [name, streams.cursors[name] ?? null]));
  return { account, revision, entries, watched, cursors };
}

/** Where several tabs watch one key, the one that wants the newest response counts. */
function mergeWanted(all: Wanted[], revision: number): Wanted[] {
  const byKey = new Map<string, Wanted>();
  for (const wanted of all) {
    // A tab that has not noticed an eviction names a revision that is yet to come. No response would satisfy it.
    const since = (wanted.since ?? 0) > revision ? 0 : (wanted.since ?? 0);
    if ((byKey.get(wanted.key)?.since ?? 0) <= since) byKey.set(wanted.key, { ...wanted, since });
  }
  return [...byKey.values()];
}

/** With its cursor, a query is answered when it changes. Without, it is answered at once. */
function withCursor({ since = 0, ...query }: Wanted, entry: CacheEntry | undefined): Watched {
  // A collection's pages are of use only on top of what is stored, so it always goes on from there.
  const isSatisfied = entry && (entry.revision > since || kindOfCacheKey(query.key) === "collection");
  // The server would refuse the whole poll for a cursor that is too long.
  return {
    ...query,
    cursor: isSatisfied && entry.cursor.length <= LIMITS.queryBytes ? entry.cursor : undefined,
  };
}

/** First those that await an answer, then those confirmed longest ago. */
function mostOverdueFirst(watched: Watched[], entries: Entries): Watched[] {
  const confirmedAt = ({ key, cursor }: Watched): number =>
    cursor ? Number(entries.get(key)?.asOf) || 0 : -1;
  return watched.sort((a, b) => confirmedAt(a) - confirmedAt(b));
}

/** Whether the server is known to have something to send: a first answer, or a collection's next page. */
export function awaitsAnswer({ watched, entries }: PollPlan): boolean {
  return watched.some(({ key, cursor }) => {
    const entry = entries.get(key);
    const isDownloading = !entry?.error && !!entry?.pages?.remaining;
    return !cursor || isDownloading;
  });
}

/** Whether a poll made from this plan brings a tab all that it wants. */
export function covers({ cursors, entries }: PollPlan, { watched, topics }: Interest): boolean {
  return (
    topics.every((topic) => topicStream(topic) in cursors) &&
    watched.every(({ key, since = 0 }) => (entries.get(key)?.revision ?? 0) > since)
  );
}
