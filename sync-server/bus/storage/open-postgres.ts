import { Kysely, PostgresDialect } from "kysely";
import type { Pool } from "pg";

/**
 * Opens a pool on a PostgreSQL database. It outlives a restart of the database, and gives bigints as numbers.
 *
 * @example
 * const db = openPostgres<Tables>("postgres://localhost/notes");
 */
export function openPostgres<Tables>(url: string): Kysely<Tables> {
  const open = async (): Promise<Pool> => {
    const { default: pg } = await import("pg");
    const types = new pg.TypeOverrides();
    types.setTypeParser(pg.types.builtins.INT8, Number);
    const pool = new pg.Pool({
      connectionString: url,
      connectionTimeoutMillis: 10_000,
      keepAlive: true,
      types,
    });
    // A lost connection fails its next query, which is where the error is reported. It also emits an
    // `error` event, and Node ends the process if nothing listens to that.
    const ignore = (): void => {};
    return pool.on("error", ignore).on("connect", (client) => client.on("error", ignore));
  };
  return new Kysely<Tables>({ dialect: new PostgresDialect({ pool: open }) });
}
