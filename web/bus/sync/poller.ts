import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import type { PollRequest, Reply, Watched } from "../../../shared/bus/protocol/wire.ts";
import type { Interest } from "../hosting/calls.ts";
import { revise } from "../outbox/outcomes.ts";
import { readStreams, storeEvents } from "../replica/events.ts";
import { readEntry, storeSnapshot } from "../replica/snapshots.ts";
import type { Entry } from "../storage/format.ts";
import type { Change } from "../storage/updates.ts";
import { envelopeOf, storeReply, type Wiring } from "./store-reply.ts";
import type { Failure } from "./transport.ts";

/** How long an answer may take, beyond the hold. It grows with each timeout, for slow links. */
const GRACE_MS = 10_000;
const VOUCH_EVERY_MS = 5000;

type Wanted = Interest["watched"][number];

export interface Poller {
  step(abort: AbortController): Promise<boolean>;
  /** Whether a poll is being held that leaves out some of this interest. */
  holdsWithout(interest: Interest): boolean;
  isHolding(): boolean;
  /** Has the next poll answered at once, to learn whether the server is there. */
  probe(): void;
}

function merge(interests: Interest[]): Wanted[] {
  const byKey = new Map<string, Wanted>();
  for (const wanted of interests.flatMap(({ watched }) => watched)) {
    if ((byKey.get(wanted.key)?.since ?? -1) <= (wanted.since ?? -1)) byKey.set(wanted.key, wanted);
  }
  return [...byKey.values()];
}

const isDownloading = (entry: Entry | undefined): boolean => !entry?.error && !!entry?.pages?.remaining;

/** The server said nothing of these responses, so they are still true. */
async function vouch({ writer }: Change, quiet: Watched[], at: number): Promise<void> {
  await Promise.all(
    quiet.map(async ({ key, cursor }) => {
      const entry = await readEntry(writer, key);
      if (entry && entry.cursor === cursor && !entry.error) writer.put("entry", key, { ...entry, asOf: at });
    }),
  );
}

/** The one long poll, for all tabs. */
export function createPoller(wiring: Wiring): Poller {
  const { store, clock } = wiring;
  let held: { cursors: PollRequest["cursors"]; revisions: Map<string, number> } | undefined;
  let timeouts = 0;
  let probing = false;

  const holdsWithout = ({ watched, topics }: Interest): boolean =>
    !!held &&
    (topics.some((topic) => held?.cursors[`topic:${topic}`] === undefined) ||
      watched.some(({ key, since = 0 }) => (held?.revisions.get(key) ?? 0) <= since));

  async function step(abort: AbortController): Promise<boolean> {
    const interests = wiring.interests();
    if (!interests.length) return false;
    const wanted = merge(interests);
    const [state, streams, ...entries] = await store.read((reader) =>
      Promise.all([
        reader.get("state", 0),
        readStreams(reader),
        ...wanted.map(({ key }) => readEntry(reader, key)),
      ]),
    );
    const sentAs = state?.account;
    if (!sentAs) return false;
    if (wiring.interests().some((interest) => !interests.includes(interest))) return true;

    const known = new Map(wanted.map(({ key }, index) => [key, entries[index] as Entry | undefined]));
    const answeredAt = ({ key, cursor }: Watched): number =>
      cursor ? Number(known.get(key)?.asOf) || 0 : -1;
    const watched = wanted
      .map(({ since = 0, ...query }): Watched => {
        const entry = known.get(query.key);
        // A tab that has not noticed an eviction names a revision that is yet to come.
        const answered = entry && (entry.revision > since || since > state.revision);
        return { ...query, cursor: answered ? entry.cursor : undefined };
      })
      // Past the limit, those that were never answered go first, and then those answered longest ago.
      .sort((a, b) => answeredAt(a) - answeredAt(b))
      .slice(0, LIMITS.queriesPerRequest);
    const topics = [...new Set(interests.flatMap((interest) => interest.topics))].slice(
      0,
      LIMITS.topicsPerPoll,
    );
    const names = ["client", "user", ...topics.map((topic) => `topic:${topic}`)];
    const cursors = Object.fromEntries(names.map((name) => [name, streams.cursors[name] ?? null]));
    const holds =
      !probing &&
      wiring.connection === "online" &&
      watched.every(({ key, cursor }) => cursor && !isDownloading(known.get(key)));
    const request: PollRequest = {
      ...envelopeOf(sentAs, wiring.random),
      holdMs: holds ? LIMITS.holdMs : 0,
      cursors,
      watched,
      failed: sentAs.failed.slice(-LIMITS.queriesPerRequest),
    };

    let reply: Reply;
    try {
      probing = false;
      if (holds)
        held = { cursors, revisions: new Map([...known].map(([key, entry]) => [key, entry?.revision ?? 0])) };
      reply = await wiring.post(
        "poll",
        request,
        (holds ? LIMITS.holdMs : 0) + GRACE_MS * 2 ** Math.min(timeouts, 4),
        abort,
      );
      timeouts = 0;
    } catch (error) {
      const { status, timedOut } = error as Failure;
      if (timedOut) timeouts++;
      if (timedOut || !abort.signal.aborted) wiring.setConnection(status === 401 ? "signed-out" : "offline");
      throw error;
    } finally {
      held = undefined;
    }

    const placed = await storeReply(wiring, sentAs, reply, false, async (change, account) => {
      const { snapshot } = reply;
      const at = clock.now();
      const quiet = watched.filter(
        ({ key }) =>
          Math.abs(at - Number(known.get(key)?.asOf)) > VOUCH_EVERY_MS &&
          !snapshot?.responses.some((one) => one.key === key),
      );
      await vouch(change, quiet, at);
      if (reply.streams?.length) await storeEvents(change, cursors, reply.streams);
      for (const revised of reply.outcomes ?? []) await revise(change, account, revised, revised.outcome);
      const asked = { revision: state.revision, settled: sentAs.settled, watched, at };
      return !snapshot || storeSnapshot(change, account, snapshot, asked);
    });
    // Asking again at once would get the same answer, until the outbox has moved on.
    if (placed === false) throw reply;
    return true;
  }

  return {
    step,
    holdsWithout,
    isHolding: () => !!held,
    probe() {
      probing = true;
    },
  };
}
