import { writeFileSync } from "node:fs";
import { type LibraryLocation, movedMarker, openDatabase } from "../database/open-database.ts";
import { UsageError } from "../usage-error.ts";
import { openExisting } from "./back-up.ts";
import { lockSqlite, withPostgresLocked } from "./exclusive.ts";
import { type Contents, copyRows, createTables, readMarking } from "./rows.ts";

/** Copies the SQLite library into PostgreSQL, with its receipts, streams and sessions, so that no device notices. */
export async function move(config: LibraryLocation): Promise<Contents> {
  if (!config.databaseUrl)
    throw new UsageError("Set DATABASE_URL to the empty PostgreSQL database to move to.");
  const source = await openExisting({ ...config, databaseUrl: undefined });
  try {
    await lockSqlite(source);
    await createTables(source);
    const target = await openDatabase(config);
    try {
      const refuseIfTaken = async (db: typeof target): Promise<void> => {
        if (await readMarking(db))
          throw new UsageError("DATABASE_URL already holds a library. Name an empty database.");
      };
      await refuseIfTaken(target);
      await createTables(target);
      const contents = await withPostgresLocked(target, async (locked) => {
        await refuseIfTaken(locked);
        return source.transaction().execute((reading) => copyRows(reading, locked));
      });
      writeFileSync(
        movedMarker(config),
        `This library moved to PostgreSQL at ${new Date().toISOString()}.\n`,
      );
      return contents;
    } finally {
      await target.destroy();
    }
  } finally {
    await source.destroy();
  }
}
