import { type Kysely, sql } from "kysely";
import { UsageError } from "../usage-error.ts";
import { reindexTitles } from "./book-words.ts";
import { type Dialect, dialectOf } from "./dialect.ts";
import { schema1 } from "./schema-1.ts";
import { schema2 } from "./schema-2.ts";
import { schema3 } from "./schema-3.ts";
import type { Tables } from "./tables.ts";

/** Oldest first. A released migration never changes. */
const MIGRATIONS: ((dialect: Dialect) => string[])[] = [schema1, schema2, schema3];

export const SCHEMA_VERSION = MIGRATIONS.length;

/** The last version that changed what `searchTextOf` gives. */
const SEARCH_TEXT_VERSION = 3;

async function run(db: Kysely<Tables>, statements: string[]): Promise<void> {
  for (const statement of statements) await sql.raw(statement).execute(db);
}

async function applyMissing(db: Kysely<Tables>): Promise<void> {
  await run(db, ["create table if not exists library_schema (version integer primary key)"]);
  const applied = await db.selectFrom("library_schema").select("version").execute();
  let version = Math.max(0, ...applied.map((row) => row.version));
  if (version > SCHEMA_VERSION) {
    throw new UsageError(
      `This library was last opened by a newer Alexandria: its schema is version ${version}, and this ` +
        `release knows up to ${SCHEMA_VERSION}. Upgrade Alexandria, or restore a backup from before.`,
    );
  }
  const hasOldSearchText = version < SEARCH_TEXT_VERSION;
  for (const migration of MIGRATIONS.slice(version)) {
    await run(db, migration(dialectOf(db)));
    await db.insertInto("library_schema").values({ version: ++version }).execute();
  }
  if (hasOldSearchText) await reindexTitles(db);
}

/** Brings the library's tables up to date, all or nothing. Of nodes that start together, one does it. */
export function migrate(db: Kysely<Tables>): Promise<void> {
  return db.connection().execute(async (connection) => {
    await run(connection, dialectOf(db).beginMigration);
    try {
      await applyMissing(connection);
      await run(connection, ["commit"]);
    } catch (error) {
      // Some failures end the transaction themselves, and it is the first error that explains them.
      await run(connection, ["rollback"]).catch(() => {});
      throw error;
    }
  });
}
