import { Kysely, PostgresDialect } from "kysely";
import { noteBusPool } from "./postgres.ts";
import { createPool } from "./postgres-pool.ts";

/**
 * Opens a pool on a PostgreSQL database, which gives bigints as numbers. It outlives a restart or a failover.
 * A statement may take any time while the server works on it, and fails once the server has gone silent.
 *
 * @example
 * const db = openPostgres<Tables>("postgres://localhost/notes");
 */
export function openPostgres<Tables>(url: string): Kysely<Tables> {
  const db = new Kysely<Tables>({ dialect: new PostgresDialect({ pool: () => createPool(url) }) });
  noteBusPool(db);
  return db;
}
