import type { Clock } from "../../../shared/bus/clock.ts";
import { indexByName } from "../../../shared/bus/messages/registry.ts";
import type { Outcome } from "../../../shared/bus/protocol/wire.ts";
import { type Random, randomId } from "../../../shared/bus/random.ts";
import type { Sizes } from "../../../shared/bus/sizes.ts";
import type { DebugLog } from "../debug-log.ts";
import { type Action, type Announcement, type Link, SIGNED_OUT, type Urgency } from "../hosting/calls.ts";
import type { Store } from "../storage/store.ts";
import type { Interest } from "../sync/interest.ts";
import { createCollectionView } from "./collection-view.ts";
import { type Controls, controlsOf } from "./controls.ts";
import { createHandoverQueue } from "./handover-queue.ts";
import { createSignals } from "./live.ts";
import { createOutboxMirror } from "./outbox-mirror.ts";
import { createQueryView } from "./query-view.ts";
import { followStore } from "./store-follower.ts";
import { createSubscriptions } from "./subscriptions.ts";
import { prepare } from "./tracked-batch.ts";
import type { Client, ClientOptions, Connection } from "./types.ts";
import type { Surroundings, View } from "./view.ts";
import { createViewRegistry } from "./view-registry.ts";

/** All that a client needs of its surroundings: a browser's, or a simulation's. */
export interface Platform {
  store: Store;
  clock: Clock;
  random: Random;
  sizes: Sizes;
  log: DebugLog;
  connect(onNews: (news: Announcement) => void): Link;
}

/** It restarts a stopped worker, and makes up for lost news. */
const HEARTBEAT_MS = 5000;
const QUERY_LINGERS_MS = 10_000;
const COLLECTION_LINGERS_MS = 300_000;

export function buildClient(
  { messages, onSend }: ClientOptions,
  { store, clock, random, sizes, connect }: Platform,
): Client {
  const declarations = indexByName(messages);
  const tab = randomId(random, 2);
  const signals = createSignals();
  const outbox = createOutboxMirror(declarations);
  const following = new Set<View>();
  let connection: Connection = "connecting";
  let closed = false;
  let told: string | undefined;
  let cancelBeat: (() => void) | undefined;

  const follower = followStore(store, outbox, following, {
    onRead() {
      signals.changed();
      tell();
    },
    onEvicted(user) {
      // A sign-in or a sign-out since the eviction stands, and so does one that is on its way.
      if (!follower.state?.lastHandovers.length || currentUser() === user)
        client.setUser(held ? (named ?? null) : user).catch(console.error);
    },
  });
  const currentUser = (): string | undefined => follower.state?.account?.user;

  function hear(news: Announcement): void {
    if (closed) return;
    connection = news.connection ?? connection;
    signals.changed();
    if (news.revision && news.revision !== follower.state?.revision) follower.refresh(news.keys);
    if (news.started) queueMicrotask(() => controls.beat());
    controls.inspector?.onAnnouncement(news);
  }
  const link = connect(hear);
  const handOver = createHandoverQueue((handover) => link.call({ kind: "handover", tab, handover }));
  const hand = (action: Action): Promise<void> =>
    handOver(action, currentUser()).then(() => follower.refresh());

  function tell(sync?: Urgency): void {
    const watched = views.watchers().flatMap((view) => view.wanted());
    const interest: Interest = {
      watched,
      topics: subscriptions.topics(),
      faults: controls.inspector?.faults,
    };
    const text = JSON.stringify(interest);
    if (closed || (text === told && !sync)) return;
    told = text;
    // The next heartbeat says it again.
    link.call({ kind: "interest", tab, interest, urgency: sync }).catch(() => {});
  }

  function refresh(): void {
    signals.changed();
    if (!closed) follower.refresh();
  }
  const surroundings: Surroundings = {
    signals,
    outbox,
    clock,
    sizes,
    hand,
    refresh,
    revision: () => follower.state?.revision ?? 0,
  };
  const views = createViewRegistry(following, clock, refresh);
  const subscriptions = createSubscriptions(surroundings);
  following.add(subscriptions);

  const controls: Controls = {
    store,
    beat(sync) {
      cancelBeat?.();
      if (closed) return;
      cancelBeat = clock.after(HEARTBEAT_MS, controls.beat);
      told = undefined;
      if (sync) tell(sync);
      follower.refresh();
    },
    leave() {
      link.call({ kind: "leave", tab }).catch(() => {});
    },
  };

  // A send waits until it is known whose it is, and those behind it wait their turn.
  let gate: Promise<unknown> = follower.refresh();
  let held = 0;
  let named: string | null | undefined;
  function holdSends(until: Promise<unknown>): void {
    held++;
    gate = Promise.allSettled([gate, until]).then(() => held--);
  }
  holdSends(gate);

  const client: Client = {
    status: signals.live(() => ({
      user: follower.loaded ? (currentUser() ?? null) : undefined,
      connection,
      ...outbox.counts(),
      lastContact: follower.state?.lastContact,
      host: link.host(),
      storageError: follower.error,
    })),
    changes: signals.live(outbox.changes),
    setUser(id) {
      const stored = hand({ kind: "setUser", user: id });
      holdSends(stored);
      named = id;
      return stored;
    },
    async send(...commands) {
      if (held) {
        const meant = named;
        held++;
        await gate;
        held--;
        if (meant && meant !== currentUser()) throw new Error(follower.error ?? SIGNED_OUT);
      }
      const user = currentUser();
      if (!user) throw new Error(follower.error ?? "Nobody is signed in. Call setUser first.");
      const id = randomId(random);
      const item = prepare(declarations, commands, user, {
        id,
        sentAt: clock.now(),
        meta: onSend?.(commands),
      });
      const outcome = new Promise<Outcome>((resolve) => {
        item.tell = resolve;
      });
      outbox.add(item);
      // In this order, the write is under way while the prediction is drawn.
      const stored = handOver({ kind: "send", batches: [item.batch] }, user);
      signals.changed();
      try {
        item.handed = (await stored).device;
      } catch (error) {
        // Where two engines were asked, the other may have stored it.
        await follower.refresh();
        if (outbox.remove(item)) {
          signals.changed();
          throw error;
        }
      }
      return { id, outcome };
    },
    query: (query) =>
      views.open(query.key, QUERY_LINGERS_MS, (onUse) => createQueryView(query, surroundings, onUse)),
    collection: (collection) =>
      views.open(collection.name, COLLECTION_LINGERS_MS, (onUse) =>
        createCollectionView(collection, surroundings, onUse),
      ),
    subscribe: subscriptions.subscribe,
    cancel: (id) => hand({ kind: "cancel", id }),
    retry: (id) => hand({ kind: "retry", id, newId: randomId(random) }),
    dismiss: (id) => hand({ kind: "dismiss", id }),
    sync: () => controls.beat("now"),
    close() {
      controls.leave();
      closed = true;
      cancelBeat?.();
      link.close();
    },
  };
  controlsOf.set(client, controls);
  // The first call waits for the first read, so that the first poll names what is on screen.
  gate.then(() => controls.beat("now"));
  return client;
}
