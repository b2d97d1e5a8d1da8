import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { type Kysely, sql } from "kysely";
import { openPostgres, openSqlite } from "../../bus/index.ts";
import { UsageError } from "../usage-error.ts";
import type { Tables } from "./tables.ts";

export interface DatabaseLocation {
  dataDir: string;
  /** With it, the library is on PostgreSQL, and `dataDir` is not used. */
  databaseUrl?: string;
}

export interface LibraryLocation extends DatabaseLocation {
  /** `--demo` was given, so a real library at this place is refused. */
  demo: boolean;
}

export function sqliteFile({ dataDir }: DatabaseLocation): string {
  return join(dataDir, "library.sqlite");
}

/** While this file exists, the SQLite library beside it is an old copy that must not be served by mistake. */
export function movedMarker({ dataDir }: DatabaseLocation): string {
  return join(dataDir, "moved-to-postgresql.txt");
}

/** Connects, creating the folder and the file if need be. It does not migrate. */
export async function openDatabase(location: DatabaseLocation): Promise<Kysely<Tables>> {
  const { dataDir, databaseUrl } = location;
  if (!databaseUrl && existsSync(movedMarker(location))) {
    throw new UsageError(
      "The library in DATA_DIR has moved to PostgreSQL. Set DATABASE_URL, or, to go back to the copy from " +
        `before the move, delete ${movedMarker(location)}`,
    );
  }
  const db = databaseUrl ? openPostgres<Tables>(databaseUrl) : openSqlite<Tables>(sqliteFile(location));
  try {
    if (!databaseUrl) mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    await sql`select 1`.execute(db);
    return db;
  } catch (error) {
    await db.destroy();
    const { message, code } = error as NodeJS.ErrnoException;
    const where = databaseUrl
      ? "DATABASE_URL: cannot connect"
      : `DATA_DIR: cannot open ${sqliteFile(location)}`;
    throw new UsageError(`${where} (${message || code}).`, { cause: error });
  }
}
