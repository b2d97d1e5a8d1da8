import { sql } from "kysely";
import type { Outcome } from "../../../shared/bus/protocol/wire.ts";
import { randomId } from "../../../shared/bus/random.ts";
import { ServerDied } from "../runtime/errors.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { describeError, encodeFailedWork } from "../storage/failed-work.ts";
import type { WriteTransaction } from "../transactions/write.ts";
import type { BatchFailure, Delivery } from "./run-batch.ts";

// The error itself may hold other people's data, so only the operator sees it.
export const FAILED: Outcome = {
  status: "failed",
  code: "error",
  reason: "The server could not make this change. It has been kept, for whoever runs the server to look at.",
};

/** Counts a try that threw. After the last try, the batch goes to the error queue. */
export async function countFailure(
  { settings, random }: Runtime,
  { db, now }: WriteTransaction,
  { client, user, batch }: Delivery,
  { kind, error }: BatchFailure,
): Promise<"try-again" | "failed"> {
  const { id, sequence } = batch;
  const { tries } = await db
    .insertInto("bus_tries")
    .values({ client, sequence, id, tries: 1, created_at: now })
    .onConflict((conflict) =>
      conflict.columns(["client", "sequence", "id"]).doUpdateSet({ tries: sql`bus_tries.tries + 1` }),
    )
    .returning("tries")
    .executeTakeFirstOrThrow();
  if (kind === "threw" && tries < settings.tries) return "try-again";

  // The client chose the batch's id, so another entry of the queue may have it already.
  const taken = await db.selectFrom("bus_errors").select("id").where("id", "=", id).executeTakeFirst();
  await db
    .insertInto("bus_errors")
    .values({
      id: taken ? `${id}-${randomId(random, 2)}` : id,
      user_id: user.id,
      client,
      sequence,
      batch_id: id,
      payload: encodeFailedWork({ kind: "batch", batch, user }),
      error: describeError(error),
      tries: error instanceof ServerDied ? error.tries : tries,
      failed_at: now,
    })
    .execute();
  return "failed";
}
