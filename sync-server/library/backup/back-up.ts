import { existsSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { type Kysely, sql, type Transaction } from "kysely";
import { isPostgres, openSqlite } from "../../bus/index.ts";
import { type LibraryLocation, openDatabase, sqliteFile } from "../database/open-database.ts";
import type { Tables } from "../database/tables.ts";
import { UsageError } from "../usage-error.ts";
import { type Manifest, putInPlace, removeSqlite, seal, timeStamp, writeManifest } from "./backup-file.ts";
import { copyRows, createTables, readMarking } from "./rows.ts";

async function schemaOf(db: Kysely<Tables>): Promise<string> {
  const { rows } = await sql<{ library: number; bus: number }>`select max(version) as library,
    (select value from bus_meta where name = 'schema') as bus from library_schema`.execute(db);
  return `${rows[0]?.library}.${rows[0]?.bus}`;
}

/** One state of the database, which holds up no writer. */
function inSnapshot<T>(db: Kysely<Tables>, read: (reading: Transaction<Tables>) => Promise<T>): Promise<T> {
  if (db.isTransaction) return read(db as Transaction<Tables>);
  const begin = db.transaction();
  return (isPostgres(db) ? begin.setIsolationLevel("repeatable read") : begin).execute(read);
}

async function fill(source: Kysely<Tables>, target: Kysely<Tables>): Promise<Manifest> {
  await createTables(target);
  const manifest = await inSnapshot(source, async (reading) => {
    const takenAt = new Date().toISOString();
    const [theirs, ours] = [await schemaOf(reading), await schemaOf(target)];
    // Migrating it here would spoil the backup that is taken before an upgrade.
    if (theirs !== ours) {
      throw new UsageError(
        `The library's schema is ${theirs}, and this release's is ${ours}. Back it up with the release that serves it.`,
      );
    }
    return { takenAt, contents: await target.transaction().execute((writing) => copyRows(reading, writing)) };
  });
  await writeManifest(target, manifest);
  await seal(target);
  return manifest;
}

/** The file appears only once it is whole and verified. */
export async function writeBackup(source: Kysely<Tables>, file: string): Promise<Manifest> {
  if (existsSync(file))
    throw new UsageError(`${file} exists, and a backup replaces nothing. Choose another name.`);
  const partial = `${file}.${process.pid}.partial`;
  try {
    // It holds password hashes and the key to every session.
    writeFileSync(partial, "", { mode: 0o600, flag: "wx" });
  } catch (error) {
    throw new UsageError(`${file} cannot be written (${(error as NodeJS.ErrnoException).code}).`);
  }
  try {
    const target = openSqlite<Tables>(partial);
    const manifest = await fill(source, target).finally(() => target.destroy());
    putInPlace(partial, file);
    return manifest;
  } finally {
    removeSqlite(partial);
  }
}

/** Opens a library that exists, and neither founds nor migrates one. */
export async function openExisting(config: LibraryLocation): Promise<Kysely<Tables>> {
  const where = config.databaseUrl ? "The database at DATABASE_URL" : `DATA_DIR (${config.dataDir})`;
  const missing = new UsageError(`${where} holds no library.`);
  if (!config.databaseUrl && !existsSync(sqliteFile(config))) throw missing;
  const db = await openDatabase(config);
  const marking = await readMarking(db);
  if (marking && !(config.demo && marking.kind === "real")) return db;
  await db.destroy();
  throw marking ? new UsageError(`${where} holds a real library, which --demo never opens.`) : missing;
}

export async function backUp(config: LibraryLocation, path: string): Promise<Manifest & { file: string }> {
  const isFolder = /[\\/]$/.test(path) || statSync(path, { throwIfNoEntry: false })?.isDirectory();
  const file = resolve(isFolder ? join(path, `alexandria-${timeStamp()}.backup`) : path);
  const source = await openExisting(config);
  try {
    return { file, ...(await writeBackup(source, file)) };
  } finally {
    await source.destroy();
  }
}
