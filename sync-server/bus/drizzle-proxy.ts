import { CompiledQuery, type Kysely } from "kysely";
import { Fence } from "./runtime/fence.ts";
import { markForDrizzle } from "./storage/drizzle-rows.ts";

/** The callback that `drizzle` takes, in both `drizzle-orm/sqlite-proxy` and `drizzle-orm/pg-proxy`. */
export type DrizzleProxy = (
  sql: string,
  parameters: unknown[],
  method: "all" | "values" | "get" | "run" | "execute",
) => Promise<{ rows: unknown[] }>;

const QUOTED = /'[^']*'|"[^"]*"/g;
/** A write's keyword starts the statement, or follows a bracket in one that starts with `with`. */
const WRITES = /^\s*(with\b.*[()]\s*)?(insert|update|delete|merge|replace\s+into)\b/is;
const BEGINS_OR_ENDS_TRANSACTION = /^\s*(begin|start|commit|end|abort|rollback(?!.*\bto\b))\b/is;

/**
 * Runs Drizzle on a Kysely instance that `openSqlite` or `openPostgres` made. With a handler's `db`, its
 * statements are part of the batch's transaction.
 *
 * @example
 * import { drizzle } from "drizzle-orm/sqlite-proxy"; // or "drizzle-orm/pg-proxy"
 * consume(AddNote, (note, { db }) => drizzle(drizzleProxy(db)).insert(notes).values(note));
 */
export function drizzleProxy<Tables>(db: Kysely<Tables>): DrizzleProxy {
  // A compiled statement passes no plugin on its way in, and must pass none on its way out.
  const fences = db.getExecutor().plugins.filter((plugin) => plugin instanceof Fence);
  const plain = db.withoutPlugins();

  return async (sql, parameters, method) => {
    const isWrite = WRITES.test(sql.replace(QUOTED, ""));
    for (const fence of fences) fence.admit({ isWrite });
    if (BEGINS_OR_ENDS_TRANSACTION.test(sql)) {
      throw new TypeError(
        "Drizzle cannot begin or end a transaction here. A handler already runs in one; elsewhere, use server.transact.",
      );
    }
    const shape = method === "execute" ? "objects" : "arrays";
    const { rows } = await plain.executeQuery(CompiledQuery.raw(markForDrizzle(sql, shape), parameters));
    if (shape === "arrays" && rows.length > 0 && !Array.isArray(rows[0])) {
      throw new TypeError("Drizzle needs a database that openSqlite or openPostgres has opened.");
    }
    // For `get`, Drizzle takes `rows` to be the one row.
    return { rows: method === "get" ? (rows[0] as unknown[]) : rows };
  };
}
