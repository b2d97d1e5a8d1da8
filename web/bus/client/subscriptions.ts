import { InvalidMessage } from "../../../shared/bus/errors.ts";
import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import { checkName } from "../../../shared/bus/protocol/names.ts";
import type { StoredEvent, Streams } from "../storage/format.ts";
import { eventNumbering } from "../storage/state.ts";
import { readStreams } from "../storage/streams.ts";
import { deliverEvents, type Subscription } from "./deliver-events.ts";
import type { Client } from "./types.ts";
import type { View, ViewContext } from "./view.ts";

/** All of a tab's event listeners. They follow the store as one view. */
export interface Subscriptions extends View, Pick<Client, "subscribe"> {
  topics(): string[];
}

function checkTopic(topic: string, followed: string[]): void {
  const { topicsPerPoll } = LIMITS;
  checkName("A topic's name", topic);
  if (new Set([topic, ...followed]).size > topicsPerPoll) {
    throw new InvalidMessage(`A client may follow at most ${topicsPerPoll} topics.`);
  }
}

export function createSubscriptions({ signals, log, refresh, perform }: ViewContext): Subscriptions {
  const all = new Set<Subscription>();
  let signedIn = false;
  const topics = (): string[] => [...new Set([...all].flatMap(({ topic }) => topic ?? []))];

  function deliverToAll(
    subscriptions: Subscription[],
    streams: Streams,
    events: StoredEvent[],
    numbering?: string,
  ): void {
    const delivered: Streams["delivered"] = {};
    for (const subscription of subscriptions) {
      const key = subscription.active && deliverEvents(subscription, streams, events, log);
      if (key) delivered[key] = streams.count;
    }
    if (Object.keys(delivered).length === 0) return;
    perform({ kind: "markDelivered", delivered, numbering }).catch((error) =>
      log("A delivery was not recorded, so the next page may get these events again.", error),
    );
  }

  return {
    topics,
    subscribe(event, listener, { topic, onGap } = {}) {
      if (topic !== undefined) checkTopic(topic, topics());
      const subscription = { event, listener, topic, onGap, active: true } as Subscription;
      all.add(subscription);
      refresh();
      return () => {
        subscription.active = false;
        all.delete(subscription);
        refresh();
      };
    },
    reset() {
      for (const subscription of all) {
        subscription.wasWiped ||= signedIn && subscription.lastSeen !== undefined;
        subscription.lastSeen = undefined;
        subscription.wasRefused = false;
      }
    },
    async read(reader) {
      const subscriptions = [...all];
      if (subscriptions.length === 0) return { apply: () => "complete" };
      const from = Math.min(...subscriptions.map(({ lastSeen = 0 }) => lastSeen)) + 1;
      const [streams, events] = await Promise.all([readStreams(reader), reader.range("event", from)]);
      return {
        apply(state) {
          signedIn = !!state?.account;
          signals.changed();
          // Listeners run once every view has taken in this read, so that they see the state it brought.
          queueMicrotask(() => deliverToAll(subscriptions, streams, events, state && eventNumbering(state)));
          return "complete";
        },
      };
    },
  };
}
