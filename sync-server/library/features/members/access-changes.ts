import type { Kysely } from "kysely";
import type { Tables } from "../../database/tables.ts";

/** Has every node drop its cached sessions. Call it with whatever ends a session or changes a role. */
export async function noteAccessChange(db: Kysely<Tables>): Promise<void> {
  const library = db.updateTable("library");
  await library.set((eb) => ({ access_changes: eb("access_changes", "+", 1) })).execute();
}

export async function countAccessChanges(db: Kysely<Tables>): Promise<number> {
  return (await db.selectFrom("library").select("access_changes").executeTakeFirstOrThrow()).access_changes;
}
