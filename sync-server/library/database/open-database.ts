import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { type Kysely, sql } from "kysely";
import { openPostgres, openSqlite } from "../../bus/index.ts";
import { UsageError } from "../usage-error.ts";
import { makeFilesPrivate } from "./private-files.ts";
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

function explainFailure(location: DatabaseLocation, { message, code }: NodeJS.ErrnoException): string {
  if (location.databaseUrl) return `DATABASE_URL: cannot connect: ${message || code}`;
  if (code === "ERR_DLOPEN_FAILED" || message.startsWith("Could not locate the bindings file")) {
    return (
      `SQLite is not compiled for Node.js ${process.versions.node}. In a checkout, run "npm run build". ` +
      'Where the package is installed, run "npm rebuild better-sqlite3".'
    );
  }
  return `DATA_DIR: cannot open ${sqliteFile(location)} (${message || code}).`;
}

/** Connects, creating the folder and the file if need be. It does not migrate. */
export async function openDatabase(location: DatabaseLocation): Promise<Kysely<Tables>> {
  const { dataDir, databaseUrl } = location;
  makeFilesPrivate(dataDir);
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
    throw new UsageError(explainFailure(location, error as NodeJS.ErrnoException), { cause: error });
  }
}
