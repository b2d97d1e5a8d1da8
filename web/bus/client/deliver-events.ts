import type { EventType } from "../../../shared/bus/messages/declarations.ts";
import { readInput } from "../../../shared/bus/messages/schema.ts";
import type { Refusal, WireMessage } from "../../../shared/bus/protocol/wire.ts";
import type { DebugLog } from "../debug-log.ts";
import { runGuarded } from "../run-guarded.ts";
import type { StoredEvent, Streams } from "../storage/format.ts";
import { type EventKey, eventKey, gapKey, topicStream } from "../storage/keys.ts";
import type { SubscribeOptions } from "./types.ts";
import { UNREADABLE } from "./view.ts";

/** One listener, for one kind of event on one stream. */
export interface Subscription extends SubscribeOptions {
  event: EventType;
  listener(input: unknown): void;
  /** A listener may unsubscribe itself, or another, in the middle of a delivery. */
  active: boolean;
  /** The number of the last stored event that it has been through, of whatever kind. */
  lastSeen?: number;
  /** It has been told that its topic is refused. */
  wasRefused?: boolean;
  /** The store was wiped under it, and it has yet to be told. */
  wasWiped?: boolean;
}

const MISSED: Refusal = { code: "reset", reason: "Some events were missed." };

function reportGap({ onGap }: Subscription, why: Refusal): void {
  runGuarded(() => onGap?.(why));
}

function deliverOne(subscription: Subscription, message: WireMessage, log: DebugLog): void {
  const { event, listener } = subscription;
  let input: unknown;
  try {
    input = readInput(event, message);
  } catch (error) {
    log(`An event ${message.name} cannot be read.`, error);
    reportGap(subscription, UNREADABLE);
    return;
  }
  runGuarded(() => listener(input));
}

/**
 * Gives a subscription the events that it has not had, in order, and tells it of any gap.
 * Returns the key under which to record the delivery, where there was one.
 */
export function deliverEvents(
  subscription: Subscription,
  streams: Streams,
  events: StoredEvent[],
  log: DebugLog,
): EventKey | undefined {
  const stream = subscription.topic ? topicStream(subscription.topic) : "user";
  const ownKey = eventKey(stream, subscription.event.name);
  const keys = [ownKey, gapKey(stream)];
  // A new subscription goes on from where the last listener for this kind of event stopped, in any tab.
  const lastSeen = subscription.lastSeen ?? streams.delivered[ownKey] ?? 0;
  subscription.lastSeen = streams.count;

  const someWereDropped = keys.some((key) => (streams.dropped[key] ?? 0) > lastSeen);
  if (someWereDropped || subscription.wasWiped) reportGap(subscription, MISSED);
  subscription.wasWiped = false;

  const due = events.filter(({ number, key }) => number > lastSeen && keys.includes(key));
  for (const { message } of due) {
    if (!subscription.active) break;
    if (message) deliverOne(subscription, message, log);
    else reportGap(subscription, MISSED);
  }

  const refusal = streams.refused[stream];
  if (refusal && !subscription.wasRefused) reportGap(subscription, refusal);
  subscription.wasRefused = !!refusal;
  return someWereDropped || due.length > 0 ? ownKey : undefined;
}
