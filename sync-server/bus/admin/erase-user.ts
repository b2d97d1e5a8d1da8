import { chunks } from "../storage/chunks.ts";
import { clientStream, userStream } from "../streams/names.ts";
import type { WriteTransaction } from "../transactions/write.ts";

/** Deletes a user's clients, receipts, streams and failed batches. Gives the ids of the clients. */
export async function eraseUser({ db }: WriteTransaction, user: string): Promise<string[]> {
  const erased = await db.deleteFrom("bus_clients").where("user_id", "=", user).returning("id").execute();
  const clients = erased.map(({ id }) => id);
  for (const some of chunks(clients)) {
    await db.deleteFrom("bus_receipts").where("client", "in", some).execute();
    await db.deleteFrom("bus_tries").where("client", "in", some).execute();
  }
  for (const some of chunks([userStream(user), ...clients.map(clientStream)])) {
    await db.deleteFrom("bus_events").where("stream", "in", some).execute();
    await db.deleteFrom("bus_streams").where("name", "in", some).execute();
  }
  await db.deleteFrom("bus_errors").where("user_id", "=", user).execute();
  return clients;
}
