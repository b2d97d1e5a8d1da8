// A subscription's row refers to its session's, so the database ends it however the session ends.
import { ECDH } from "node:crypto";
import type { Kysely } from "kysely";
import type { PushStanding, Subscription } from "../../../../shared/library/push-routes.ts";
import type { Tables } from "../../database/tables.ts";
import type { Context } from "../app.ts";
import { derivedId } from "../derived-id.ts";

/** One more takes the place of the member's oldest. */
export const MOST_DEVICES = 10;

interface SignIn {
  id: string;
  userId: string;
}

export function subscriptionIdOf(signIn: SignIn): string {
  return derivedId("push", signIn.id);
}

/** Whether a message can be encrypted for them: a point on the curve P-256, and a secret of 16 bytes. */
export function areKeysSound({ p256dh, auth }: Subscription["keys"]): boolean {
  if (!/^B[\w-]{86}=?$/.test(p256dh) || !/^[\w-]{22}(==)?$/.test(auth)) return false;
  try {
    ECDH.convertKey(Buffer.from(p256dh, "base64url"), "prime256v1");
    return true;
  } catch {
    return false;
  }
}

export async function findDevice(
  db: Kysely<Tables>,
  signIn: SignIn,
  endpoint: string,
): Promise<PushStanding["device"]> {
  const row = await db
    .selectFrom("push_subscriptions")
    .select(["id", "client"])
    .where((eb) => eb.and({ session_id: signIn.id, endpoint }))
    .executeTakeFirst();
  return row ? { id: row.id, isLinked: row.client !== null } : null;
}

/** Replaces the session's last subscription, and anyone else's with this endpoint. Gives false if the session has ended. */
export async function subscribe(
  { db, now }: Context,
  signIn: SignIn,
  { endpoint, keys }: Subscription,
): Promise<boolean> {
  const session = db.selectFrom("auth_sessions").select("id").where("id", "=", signIn.id);
  if (!(await session.executeTakeFirst())) return false;
  const id = subscriptionIdOf(signIn);
  const others = db.deleteFrom("push_subscriptions").where("id", "!=", id);
  await others.where("endpoint", "=", endpoint).execute();
  const address = { endpoint, ...keys, created_at: now };
  await db
    .insertInto("push_subscriptions")
    .values({ ...address, id, session_id: signIn.id, member_id: signIn.userId })
    .onConflict((conflict) => conflict.column("id").doUpdateSet(address))
    .execute();

  const newest = db
    .selectFrom("push_subscriptions")
    .select("id")
    .where("member_id", "=", signIn.userId)
    .where("id", "!=", id)
    .orderBy("created_at", "desc")
    .limit(MOST_DEVICES - 1);
  await others.where("member_id", "=", signIn.userId).where("id", "not in", newest).execute();
  return true;
}

export async function unsubscribe({ db }: Context, id: string): Promise<void> {
  await db.deleteFrom("push_subscriptions").where("id", "=", id).execute();
}

export async function linkDevice(
  { db }: Context,
  memberId: string,
  id: string,
  client: string,
): Promise<void> {
  const own = db.updateTable("push_subscriptions").where((eb) => eb.and({ id, member_id: memberId }));
  await own.set({ client }).execute();
}

/** For a member's exported data. An endpoint and its keys are secrets, like a session's token. */
export async function pushDevicesOf(
  { db }: Context,
  memberId: string,
): Promise<{ service: string; since: string }[]> {
  const rows = await db
    .selectFrom("push_subscriptions")
    .select(["endpoint", "created_at"])
    .where("member_id", "=", memberId)
    .orderBy("created_at")
    .execute();
  return rows.map((row) => ({
    service: new URL(row.endpoint).host,
    since: new Date(row.created_at).toISOString(),
  }));
}
