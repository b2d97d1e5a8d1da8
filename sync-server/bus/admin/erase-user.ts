import { chunks } from "../storage/chunks.ts";
import { endFiles } from "../storage/file-records.ts";
import type { BusDb } from "../storage/tables.ts";
import { orderWipe } from "../storage/wipes.ts";
import { accessStream, clientStream, userStream } from "../streams/names.ts";
import type { WriteTransaction } from "../transactions/write.ts";

export interface EraseOptions {
  /** Keeps the user's files that have arrived, with no owner: for those that belong to the app and not to a person. */
  keepFiles?: boolean;
}

async function eraseFiles(db: BusDb, user: string, { keepFiles }: EraseOptions): Promise<void> {
  if (keepFiles) {
    const whole = db.updateTable("bus_files").where("user_id", "=", user).where("state", "=", "whole");
    await whole.set({ user_id: null, client: null }).execute();
  }
  await db.deleteFrom("bus_file_usage").where("user_id", "=", user).execute();
  const erased = await db.deleteFrom("bus_files").where("user_id", "=", user).returning("id").execute();
  await endFiles(
    db,
    erased.map(({ id }) => id),
    "dropped",
  );
}

/**
 * Deletes a user's clients, receipts, streams, files and failed batches, and has their devices drop their caches.
 * Gives the ids of the clients.
 */
export async function eraseUser(
  { db, now }: WriteTransaction,
  user: string,
  options: EraseOptions,
): Promise<string[]> {
  await eraseFiles(db, user, options);
  await orderWipe(db, user, now);
  const erased = await db.deleteFrom("bus_clients").where("user_id", "=", user).returning("id").execute();
  const clients = erased.map(({ id }) => id);
  for (const some of chunks(clients)) {
    await db.deleteFrom("bus_receipts").where("client", "in", some).execute();
    await db.deleteFrom("bus_tries").where("client", "in", some).execute();
    await db.deleteFrom("bus_cursors").where("client", "in", some).execute();
  }
  for (const some of chunks([userStream(user), accessStream(user), ...clients.map(clientStream)])) {
    await db.deleteFrom("bus_events").where("stream", "in", some).execute();
    await db.deleteFrom("bus_streams").where("name", "in", some).execute();
  }
  await db.deleteFrom("bus_errors").where("user_id", "=", user).execute();
  return clients;
}
