import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Kysely } from "kysely";
import { type BusServer, openSqlite } from "../../bus/index.ts";
import { chunksOf } from "../database/chunks.ts";
import { explainRefusal } from "../database/explain-refusal.ts";
import { type LibraryLocation, movedMarker, openDatabase, sqliteFile } from "../database/open-database.ts";
import { makeFilesPrivate } from "../database/private-files.ts";
import type { Tables } from "../database/tables.ts";
import type { LibraryApp } from "../features/app.ts";
import { UsageError } from "../usage-error.ts";
import { writeBackup } from "./back-up.ts";
import { type Manifest, putInPlace, seal, timeStamp, unpack } from "./backup-file.ts";
import { lockSqlite, withPostgresLocked } from "./exclusive.ts";
import { copyRows, createTables, readMarking, tableNames } from "./rows.ts";

type Db = Kysely<Tables>;

/** The unpacked backup, opened as a library of its own until it takes the present one's place. */
interface StagedLibrary {
  readonly db: Db;
  readonly server: BusServer<LibraryApp>;
  close(): Promise<void>;
}

interface RestoreOptions {
  /** Devices drop the changes made since the backup, and do not send them again. */
  undo: boolean;
  /** Passed in because the host assembles a library, and imports do not run that way. */
  openLibrary(location: LibraryLocation): Promise<StagedLibrary>;
}

/** Runs `use` on the backup, verified and unpacked as a SQLite library in a folder under `parent`. */
async function withUnpacked<T>(
  file: string,
  parent: string,
  use: (dataDir: string, manifest: Manifest) => Promise<T>,
): Promise<T> {
  let dataDir: string;
  try {
    mkdirSync(parent, { recursive: true, mode: 0o700 });
    dataDir = mkdtempSync(join(parent, "restoring-"));
  } catch (error) {
    throw new UsageError(`A restore needs to write in ${parent} (${(error as NodeJS.ErrnoException).code}).`);
  }
  try {
    return await use(dataDir, await unpack(file, sqliteFile({ dataDir })));
  } finally {
    rmSync(dataDir, { recursive: true, force: true });
  }
}

/** Who is signed in stays as it is today: a device must be signed in to resend, and a sign-out must last. */
async function keepSessions(present: Db, staged: Db): Promise<void> {
  const sessions = await present.selectFrom("auth_sessions").selectAll().execute();
  const users = new Set((await staged.selectFrom("auth_users").select("id").execute()).map(({ id }) => id));
  // These go with their sessions. A library that an older release last opened has none.
  const hasPush = (await tableNames(present)).includes("push_subscriptions");
  const devices = hasPush ? await present.selectFrom("push_subscriptions").selectAll().execute() : [];
  await staged.transaction().execute(async (writing) => {
    await writing.deleteFrom("auth_sessions").execute();
    for (const some of chunksOf(sessions.filter(({ userId }) => users.has(userId)))) {
      await writing.insertInto("auth_sessions").values(some).execute();
    }
    for (const some of chunksOf(devices.filter(({ member_id }) => users.has(member_id)))) {
      await writing.insertInto("push_subscriptions").values(some).execute();
    }
  });
}

/** Checks that the backup may take the present library's place. Gives whether there is one. */
async function succeed(present: Db, staged: Db): Promise<boolean> {
  const [now, next] = [await readMarking(present), await readMarking(staged)];
  if (now?.kind === "real" && next?.kind === "demo") {
    throw new UsageError("This is a demo library's backup, which never replaces a real library.");
  }
  if (now && now.secret === next?.secret) await keepSessions(present, staged);
  return now !== undefined;
}

async function replaceSqlite(
  config: LibraryLocation,
  staged: Db,
  stagedFile: string,
): Promise<string | undefined> {
  makeFilesPrivate(config.dataDir);
  const file = sqliteFile(config);
  const aside = join(config.dataDir, `replaced-${timeStamp()}.sqlite`);
  const replaced = existsSync(file) ? aside : undefined;
  const present = openSqlite<Tables>(file);
  try {
    if (replaced) {
      await lockSqlite(present);
      await succeed(present, staged);
    }
  } catch (error) {
    // A damaged library is the very reason for a restore.
    if (!/^SQLITE_(CORRUPT|NOTADB|ERROR|IOERR)/.test((error as { code?: string }).code ?? "")) throw error;
  } finally {
    await seal(staged);
    await staged.destroy();
    await present.destroy();
  }
  // A log that stayed would be played into the restored file.
  for (const suffix of ["", "-wal", "-shm", "-journal"]) {
    if (existsSync(file + suffix)) renameSync(file + suffix, aside + suffix);
  }
  putInPlace(stagedFile, file);
  rmSync(movedMarker(config), { force: true });
  return replaced;
}

async function replacePostgres(config: LibraryLocation, staged: Db): Promise<string | undefined> {
  const present = await openDatabase(config);
  try {
    await createTables(present).catch((error: Error) => {
      const advice = "DATABASE_URL: restore into an empty database instead of this one.";
      throw explainRefusal(error) ?? new UsageError(`${advice} ${error.message}`);
    });
    return await withPostgresLocked(present, async (locked) => {
      const exists = await succeed(locked, staged);
      const replaced = exists ? join(config.dataDir, `replaced-${timeStamp()}.backup`) : undefined;
      if (replaced) await writeBackup(locked, replaced);
      await staged.transaction().execute((reading) => copyRows(reading, locked));
      return replaced;
    });
  } finally {
    await present.destroy();
  }
}

export function checkBackup(file: string): Promise<Manifest> {
  return withUnpacked(file, tmpdir(), async (_dataDir, manifest) => manifest);
}

/** All or nothing. `replaced` names the file that keeps the library as it was before. */
export function restore(
  config: LibraryLocation,
  file: string,
  { undo, openLibrary }: RestoreOptions,
): Promise<Manifest & { replaced?: string }> {
  return withUnpacked(file, config.dataDir, async (dataDir, manifest) => {
    // Opening it brings an older backup up to date, and refuses a newer one.
    const staged = await openLibrary({ dataDir, demo: false });
    try {
      if (config.demo && (await readMarking(staged.db))?.kind === "real") {
        throw new UsageError(`${file} is a real library's backup, which --demo never opens.`);
      }
      if (undo) await staged.server.undoHistory();
      // Stopping writes to the database, which is about to be copied or closed.
      await staged.server.stop();
      const replaced = await (config.databaseUrl
        ? replacePostgres(config, staged.db)
        : replaceSqlite(config, staged.db, sqliteFile({ dataDir })));
      return { ...manifest, replaced };
    } finally {
      await staged.close();
    }
  });
}
