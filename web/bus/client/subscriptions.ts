import { InvalidMessage } from "../../../shared/bus/errors.ts";
import type { EventType } from "../../../shared/bus/messages/declarations.ts";
import { readInput } from "../../../shared/bus/messages/schema.ts";
import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import type { StoredEvent, Streams } from "../storage/format.ts";
import { type EventKey, eventKey } from "../storage/keys.ts";
import { readStreams } from "../storage/streams.ts";
import { guarded } from "./live.ts";
import type { Client, SubscribeOptions } from "./types.ts";
import { type Surroundings, UNREADABLE, type View } from "./view.ts";

interface Subscription extends SubscribeOptions {
  event: EventType;
  listener(input: unknown): void;
  /** The last stored event that it has been through. */
  seen?: number;
  refused?: boolean;
  /** The store was wiped under it. */
  missed?: boolean;
}

const MISSED = { code: "reset", reason: "Some events were missed." };

export interface Subscriptions extends View, Pick<Client, "subscribe"> {
  topics(): string[];
}

export function createSubscriptions({ signals, refresh, hand }: Surroundings): Subscriptions {
  const all = new Set<Subscription>();
  let signedIn = false;
  const topics = (): string[] => [...new Set([...all].flatMap(({ topic }) => topic ?? []))];

  /** Returns the key under which to record the delivery, where there was one. */
  function deliver(
    subscription: Subscription,
    streams: Streams,
    events: StoredEvent[],
  ): EventKey | undefined {
    const { event, topic, listener, onGap } = subscription;
    const stream = topic ? `topic:${topic}` : "user";
    const key = eventKey(stream, event.name);
    const gapKey = eventKey(stream, "");
    const seen = subscription.seen ?? streams.delivered[key] ?? 0;
    const own = events.filter(
      (stored) => stored.number > seen && (stored.key === key || stored.key === gapKey),
    );
    const dropped = Math.max(streams.dropped[key] ?? 0, streams.dropped[gapKey] ?? 0) > seen;
    const refusal = streams.refused[stream];
    subscription.seen = streams.count;

    if (dropped || subscription.missed) guarded(() => onGap?.(MISSED));
    subscription.missed = false;
    for (const { message } of own) {
      guarded(() => {
        if (!all.has(subscription)) return;
        if (!message) return onGap?.(MISSED);
        let input: unknown;
        try {
          input = readInput(event, message);
        } catch {
          return onGap?.(UNREADABLE);
        }
        listener(input);
      });
    }
    if (refusal && !subscription.refused) guarded(() => onGap?.(refusal));
    subscription.refused = !!refusal;
    return dropped || own.length ? key : undefined;
  }

  return {
    topics,
    subscribe(event, listener, options = {}) {
      const { topic } = options;
      const { nameLength, topicsPerPoll } = LIMITS;
      if (topic !== undefined && (!topic || topic.length > nameLength || topic.includes("\0"))) {
        throw new InvalidMessage(`A topic's name has 1 to ${nameLength} characters.`);
      }
      if (topic && new Set([topic, ...topics()]).size > topicsPerPoll) {
        throw new InvalidMessage(`A client may follow at most ${topicsPerPoll} topics.`);
      }
      const subscription = { ...options, event, listener } as Subscription;
      all.add(subscription);
      refresh();
      return () => {
        all.delete(subscription);
        refresh();
      };
    },
    reset() {
      for (const subscription of all) {
        subscription.missed ||= signedIn && subscription.seen !== undefined;
        subscription.seen = subscription.refused = undefined;
      }
    },
    async read(reader) {
      const reading = [...all];
      if (!reading.length) return { apply: () => false };
      const from = Math.min(...reading.map(({ seen = 0 }) => seen)) + 1;
      const [streams, events] = await Promise.all([readStreams(reader), reader.range("event", from)]);
      return {
        apply(state) {
          signedIn = !!state?.account;
          signals.changed();
          // Listeners run once every view has taken in this read, so that they see the state it brought.
          queueMicrotask(() => {
            const keys = reading.flatMap((one) => (all.has(one) && deliver(one, streams, events)) || []);
            // If this is not stored, a later page gets these events again.
            if (keys.length)
              hand({
                kind: "markDelivered",
                delivered: Object.fromEntries(keys.map((key) => [key, streams.count])),
              }).catch(() => {});
          });
          return false;
        },
      };
    },
  };
}
