import type { Query } from "../../../shared/bus/messages/declarations.ts";
import { parse } from "../../../shared/bus/messages/schema.ts";
import { type CacheEntry, readEntry } from "../storage/cache-entries.ts";
import type { Progress } from "./outbox-mirror.ts";
import { isPastLimits, toWire } from "./tracked-batch.ts";
import type { Live, QueryState } from "./types.ts";
import { type Surroundings, UNREADABLE, type Watcher } from "./view.ts";

const TOO_LARGE = { code: "invalid", reason: "This query is too large to ask." };
const LONGEST_TIMER_MS = 2 ** 30;

export function createQueryView<Response>(
  query: Query<Response>,
  { signals, outbox, clock, revision, refresh }: Surroundings,
  onUse: (used: boolean) => void,
): Watcher & { live: Live<QueryState<Response>> } {
  const { key, maxAge = Number.POSITIVE_INFINITY } = query;
  const wire = toWire(query);
  const refusal = isPastLimits(wire) ? TOO_LARGE : undefined;
  let used = false;
  let loading = true;
  /** The stored response is newer than the one held, and is being read. */
  let lagging = false;
  let entry: CacheEntry | undefined;
  let json: string | undefined;
  /** In a list, since a response may itself be `undefined`. */
  let confirmed: [Response] | undefined;
  let since: number | undefined;
  let data: Response | undefined;
  let predicted = false;
  let progress: Progress = {};
  let cancelTimer: (() => void) | undefined;

  const age = (): number => Math.abs(clock.now() - (entry?.asOf ?? 0));
  const isFresh = (): boolean => (entry?.revision ?? 0) > (since ?? Number.POSITIVE_INFINITY);

  function take(text: string | undefined): void {
    if (text === json) return;
    json = text;
    try {
      const [response] = JSON.parse(text as string) as unknown[];
      confirmed = [parse(query.name, query.response, response)];
    } catch {
      // Missing, damaged or in an older shape. The query is being asked anyway.
      confirmed = undefined;
    }
  }

  /** Asks again at half the maximum age, so that a response on screen is replaced before it expires. */
  function watchAge(): void {
    cancelTimer?.();
    if (!used || !confirmed || maxAge > LONGEST_TIMER_MS || age() > maxAge) return;
    const old = age() >= maxAge / 2;
    cancelTimer = clock.after((old ? maxAge : maxAge / 2) - age() + 1, () => {
      if (isFresh()) since = revision();
      refresh();
    });
  }

  const live = signals.live<QueryState<Response>>(
    (last) => {
      if (lagging && last) return last;
      const shown = age() > maxAge ? undefined : confirmed;
      outbox.fold(
        key,
        progress,
        () => {
          data = confirmed?.[0];
          predicted = false;
        },
        (prediction, sequence) => {
          if (!confirmed || sequence <= (entry as CacheEntry).lastIncludedSequence) return;
          data = prediction.apply(data) as Response;
          predicted = true;
        },
      );
      return {
        data: shown && data,
        confirmed: shown?.[0],
        predicted: !!shown && predicted,
        asOf: shown && entry?.asOf,
        loading,
        refreshing: !refusal && !isFresh(),
        error: refusal ?? entry?.error ?? (isFresh() && !confirmed ? UNREADABLE : undefined),
      };
    },
    (nowUsed) => {
      used = nowUsed;
      since = used && !loading ? revision() : undefined;
      watchAge();
      onUse(used);
    },
  );

  return {
    live,
    wanted: () => (since === undefined || refusal ? [] : [{ ...wire, since }]),
    reset() {
      loading = true;
      lagging = false;
      entry = json = confirmed = since = undefined;
      progress = {};
    },
    async read(reader, hinted) {
      // What shows while it lags must be current, though nobody has looked for a while.
      live.get();
      const whole = loading || lagging || hinted.has(key);
      const [found, text] = await Promise.all([
        readEntry(reader, key),
        whole ? reader.get("data", key) : json,
      ]);
      return {
        entry: found,
        apply(state) {
          lagging = found?.revision !== entry?.revision && !whole;
          if (lagging) return true;
          if (found?.lastIncludedSequence !== entry?.lastIncludedSequence || text !== json) progress = {};
          loading = false;
          entry = found;
          take(found && text);
          if (used) since ??= state?.revision ?? 0;
          watchAge();
          return false;
        },
      };
    },
  };
}
