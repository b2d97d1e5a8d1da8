// What waits to be pushed: at most one row for each device and kind. The words are chosen when its turn comes.

import * as v from "valibot";
import { deferred } from "../../../../shared/bus/index.ts";
import { MINUTE_MS } from "../../../../shared/library/durations.ts";
import { newId } from "../../../../shared/library/identifiers.ts";
import type { Notice } from "../../../../shared/library/notices.ts";
import type { PushKind, PushMessage, Subscription } from "../../../../shared/library/push-routes.ts";
import type { Context, Work } from "../app.ts";
import { nextWakingTime } from "../notices/waking-hours.ts";
import type { PostResult } from "./push-client.ts";
import { unsubscribe } from "./subscriptions.ts";
import { REFUSAL_WORDS, wordsFor } from "./wording.ts";

/** Posts one message to one device. Only a row's newest turn counts. */
export const PushToDevice = deferred("PushToDevice", { input: v.object({ turn: v.string() }) });

/** Time for an app that is open to say that it has shown the refusal. */
const REFUSAL_WAITS_MS = MINUTE_MS;
/** Then it is given up. The notice is still in the app. */
const RETRY_AFTER_MINUTES = [1, 5, 30, 120, 360, 720];

export interface Delivery {
  turn: string;
  tries: number;
  subscriptionId: string;
  subscription: Subscription;
  message: PushMessage;
}

async function enqueue(context: Context, subscriptionId: string, kind: PushKind, after = 0): Promise<void> {
  const fresh = { turn: newId(), tries: 0 };
  await context.db
    .insertInto("push_queue")
    .values({ ...fresh, subscription_id: subscriptionId, kind, since: context.now })
    .onConflict((conflict) => conflict.columns(["subscription_id", "kind"]).doUpdateSet(fresh))
    .execute();
  context.defer(PushToDevice({ turn: fresh.turn }), { after });
}

/** Tells each of the member's devices, if the notice is of a kind that is worth a ring. */
export async function pushNotice(context: Context, memberId: string, kind: Notice["kind"]): Promise<void> {
  if (kind !== "hold-ready" && kind !== "due-soon" && kind !== "overdue") return;
  const devices = context.db.selectFrom("push_subscriptions").select("id").where("member_id", "=", memberId);
  for (const { id } of await devices.execute()) await enqueue(context, id, kind);
}

/** Tells the device that made the change, since no other can show it. */
export async function pushRefusal(context: Context, memberId: string, client: string): Promise<void> {
  const devices = context.db
    .selectFrom("push_subscriptions")
    .select("id")
    .where((eb) => eb.and({ member_id: memberId, client }));
  for (const { id } of await devices.execute()) await enqueue(context, id, "refused", REFUSAL_WAITS_MS);
}

export async function cancelRefusal({ db }: Context, subscriptionId: string): Promise<void> {
  await db
    .deleteFrom("push_queue")
    .where((eb) => eb.and({ subscription_id: subscriptionId, kind: "refused" }))
    .execute();
}

async function finish({ db }: Context, turn: string): Promise<undefined> {
  await db.deleteFrom("push_queue").where("turn", "=", turn).execute();
}

async function putOff({ db, defer }: Context, turn: string, tries: number, at: number): Promise<undefined> {
  const next = { turn: newId(), tries };
  const moved = await db.updateTable("push_queue").set(next).where("turn", "=", turn).executeTakeFirst();
  if (moved.numUpdatedRows > 0) defer(PushToDevice({ turn: next.turn }), { at });
}

/** Gives what to post now, if anything. `endTurn` must follow it. */
export async function beginTurn(work: Work, turn: string): Promise<Delivery | undefined> {
  const { db, now, session } = work;
  const row = await db
    .selectFrom("push_queue")
    .innerJoin("push_subscriptions as device", "device.id", "subscription_id")
    .innerJoin("auth_sessions", "auth_sessions.id", "session_id")
    .select(["subscription_id", "kind", "since", "tries", "member_id", "expiresAt"])
    .select(["endpoint", "p256dh", "auth"])
    .where("turn", "=", turn)
    .executeTakeFirst();
  if (!row) return undefined;
  const { subscription_id: subscriptionId, member_id: user, kind, tries, endpoint, p256dh, auth } = row;
  // An expired session's row may stay for a long time.
  if (Date.parse(row.expiresAt) <= now) {
    await unsubscribe(work, subscriptionId);
    return undefined;
  }
  const at = nextWakingTime(now, (await session.settings.get()).timeZone);
  if (at > now) return putOff(work, turn, tries, at);

  let words = REFUSAL_WORDS;
  if (kind !== "refused") {
    const notices = (await session.notices.list(user)).filter((notice) => notice.kind === kind);
    // Older ones are no reason to ring, but are listed, since this notification replaces theirs.
    if (!notices.some((notice) => notice.at >= row.since)) return finish(work, turn);
    const texts = notices.map(({ text }) => text);
    words = wordsFor(kind, texts);
  }
  const subscription = { endpoint, keys: { p256dh, auth } };
  return { turn, tries, subscriptionId, subscription, message: { user, kind, ...words } };
}

/** Gives whether the message will be tried again. */
export async function endTurn(context: Context, delivery: Delivery, result: PostResult): Promise<boolean> {
  const { db, now } = context;
  const { turn, tries, subscriptionId, subscription } = delivery;
  if (result.status === "gone") {
    // The device may have given a new endpoint meanwhile, which then gets the message.
    await db
      .deleteFrom("push_subscriptions")
      .where((eb) => eb.and({ id: subscriptionId, endpoint: subscription.endpoint }))
      .execute();
    await putOff(context, turn, tries, now);
    return false;
  }
  const minutes = RETRY_AFTER_MINUTES[tries];
  if (result.status !== "unavailable" || minutes === undefined) {
    await finish(context, turn);
    return false;
  }
  await putOff(context, turn, tries + 1, now + Math.max(result.waitMs, minutes * MINUTE_MS));
  return true;
}
