import { chunks } from "./chunks.ts";
import type { BusDb } from "./tables.ts";

/** Those of the collections that have keys in the inbox. */
export async function findWaiting(db: BusDb, collections: readonly string[]): Promise<string[]> {
  const found = await db
    .selectFrom("bus_collections")
    .select("name")
    .where("name", "in", collections)
    .where(({ exists, selectFrom }) =>
      exists(
        selectFrom("bus_inbox").select("collection").whereRef("collection", "=", "bus_collections.name"),
      ),
    )
    .execute();
  return found.map(({ name }) => name);
}

/** Whether one of these keys is in the inbox. */
export async function isAnyWaiting(db: BusDb, collection: string, keys: string[]): Promise<boolean> {
  for (const some of chunks(keys)) {
    const found = await db
      .selectFrom("bus_inbox")
      .select("row_key")
      .where("collection", "=", collection)
      .where("row_key", "in", some)
      .limit(1)
      .execute();
    if (found.length > 0) return true;
  }
  return false;
}
