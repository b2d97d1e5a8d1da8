import { sql } from "kysely";
import type { Outcome, WireBatch, WireMessage } from "../../../shared/bus/protocol/wire.ts";
import { randomId } from "../../../shared/bus/random.ts";
import type { Runtime, User } from "../runtime/runtime.ts";
import type { WriteTransaction } from "../transactions/write.ts";
import type { Delivery, Thrown } from "./run-batch.ts";

/** What the error queue keeps, to run it again. */
export type Payload = { batch: WireBatch; user: User } | { deferred: WireMessage };

// The error itself may hold other people's data, so only the operator sees it.
export const FAILED: Outcome = {
  status: "failed",
  code: "error",
  reason: "The server could not make this change. It has been kept, for whoever runs the server to look at.",
};

export function describeError(error: unknown): string {
  const text = error instanceof Error ? (error.stack ?? error.message) : String(error);
  // PostgreSQL cannot store a NUL.
  return text.replaceAll("\0", "").slice(0, 8000);
}

/** Counts a try that threw. Past the last try, the error queue takes the batch, and it has failed. */
export async function countFailure(
  { settings, random }: Runtime,
  { db, now }: WriteTransaction,
  { client, user, batch }: Delivery,
  { error, hopeless }: Thrown,
): Promise<Outcome | undefined> {
  const { id, sequence } = batch;
  const { tries } = await db
    .insertInto("bus_tries")
    .values({ client, sequence, id, tries: 1, created_at: now })
    .onConflict((conflict) =>
      conflict.columns(["client", "sequence", "id"]).doUpdateSet({ tries: sql`bus_tries.tries + 1` }),
    )
    .returning("tries")
    .executeTakeFirstOrThrow();
  if (tries < settings.tries && !hopeless) return undefined;

  // The client chose the id, so it may be taken.
  const taken = await db.selectFrom("bus_errors").select("id").where("id", "=", id).executeTakeFirst();
  await db
    .insertInto("bus_errors")
    .values({
      id: taken ? `${id}-${randomId(random, 2)}` : id,
      user_id: user.id,
      client,
      sequence,
      batch_id: id,
      payload: JSON.stringify({ batch, user } satisfies Payload),
      error: describeError(error),
      tries,
      failed_at: now,
    })
    .execute();
  return FAILED;
}
