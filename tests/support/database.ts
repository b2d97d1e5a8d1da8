import { join } from "node:path";
import type { Kysely } from "kysely";
import { describe, onTestFinished } from "vitest";
import { openPostgres, openSqlite } from "../../sync-server/bus/index.ts";
import { createDatabase, execute } from "./postgres.ts";
import { need } from "./programs.ts";
import { makeFolder, removeFolder } from "./scratch.ts";

export type DatabaseKind = "SQLite" | "PostgreSQL";

export interface TestDatabase {
  readonly kind: DatabaseKind;
  /** The SQLite file, or the PostgreSQL URL. */
  readonly location: string;
  /** The settings that put a server process on this kind of database. */
  readonly env: Record<string, string>;
  /** Each call is a connection of its own, as another node would have. It closes with the test. */
  open<Tables>(): Promise<Kysely<Tables>>;
}

async function sharedPostgresUrl(): Promise<string> {
  need("PostgreSQL");
  const response = await fetch(`${process.env.SHARED_POSTGRES_DIRECTORY}`);
  const text = await response.text();
  if (!response.ok) throw new Error(`PostgreSQL did not start: ${text}`);
  return text;
}

/** An empty database that lasts until the end of the test. Call it in the test, or in `beforeEach`. */
export async function freshDatabase(kind: DatabaseKind): Promise<TestDatabase> {
  const opened: { destroy(): Promise<void> }[] = [];
  const server = kind === "PostgreSQL" ? await sharedPostgresUrl() : undefined;
  const folder = makeFolder("database");
  const location = server ? await createDatabase(server) : join(folder, "test.sqlite");
  onTestFinished(async () => {
    await Promise.allSettled(opened.map((db) => db.destroy()));
    removeFolder(folder);
    if (server) await execute(server, `drop database ${new URL(location).pathname.slice(1)} with (force)`);
  });
  return {
    kind,
    location,
    env: server ? { DATABASE_URL: location } : { DATA_DIR: folder },
    async open<Tables>() {
      const db = await (server ? openPostgres<Tables>(location) : openSqlite<Tables>(location));
      opened.push(db);
      return db;
    },
  };
}

/**
 * Runs one suite on SQLite and on PostgreSQL.
 *
 * @example
 * onEachDatabase((fresh) => {
 *   test("keeps a row", async () => {
 *     const db = await (await fresh()).open<Tables>();
 *   });
 * });
 */
export function onEachDatabase(
  suite: (fresh: () => Promise<TestDatabase>, kind: DatabaseKind) => void,
): void {
  for (const kind of ["SQLite", "PostgreSQL"] as const) {
    describe(`on ${kind}`, () => suite(() => freshDatabase(kind), kind));
  }
}
