import type { Kysely } from "kysely";
import { isPostgres } from "../../bus/index.ts";
import type { Tables } from "../database/tables.ts";

/** Under the ten seconds after which Prometheus gives up on a scrape. */
const DEADLINE_MS = 5000;

class DatabaseTooSlow extends Error {
  override name = "DatabaseTooSlow";
  readonly code = "ETIMEDOUT";

  constructor() {
    super(`The database did not answer within ${DEADLINE_MS / 1000} seconds.`);
  }
}

/** For work that watches the database, and so must not wait as long as it does. The work is not stopped. */
export function withinDeadline<T>(work: Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new DatabaseTooSlow()), DEADLINE_MS);
    work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** Throws where the database cannot be read, or is read-only. It changes nothing. */
export async function probeDatabase(db: Kysely<Tables>): Promise<void> {
  await db.selectFrom("library").select("id").execute();
  // PostgreSQL refuses even a write that matches no row. On SQLite, it would take the only write lock.
  if (isPostgres(db)) await db.deleteFrom("nodes").where("id", "is", null).execute();
}
