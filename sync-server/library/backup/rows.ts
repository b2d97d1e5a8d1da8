import { createHash } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { type Kysely, sql, type Transaction } from "kysely";
import { createServer, isPostgres } from "../../bus/index.ts";
import { migrate } from "../database/migrate.ts";
import { LIBRARY_TABLES, type Tables } from "../database/tables.ts";
import type { LibraryApp } from "../features/app.ts";
import { libraryDefinition } from "../features/definition.ts";
import { UsageError } from "../usage-error.ts";

type Row = Record<string, unknown>;
type Db = Kysely<Tables>;

/** For each table, its number of rows, and a digest that depends on neither their order nor the database. */
export type Contents = Record<string, { rows: number; digest: string }>;

/** A chunk of a file takes up to a mebibyte, and three times that on its way to or from PostgreSQL. */
function rowsAtOnce(table: string): number {
  return table === "bus_file_chunks" ? 4 : 500;
}

/**
 * Gives a database the library's and the bus's tables, without founding a library in it. It gets the bus's triggers
 * too: a server that found rows with no triggers would send every device all of them again.
 */
export async function createTables(db: Db): Promise<void> {
  await migrate(db);
  const server = await createServer<LibraryApp>({ ...libraryDefinition, db, authenticate: () => null });
  await server.stop();
}

export async function tableNames(db: Db): Promise<string[]> {
  const query = isPostgres(db)
    ? sql<{ name: string }>`select tablename as name from pg_tables where schemaname = current_schema()`
    : sql<{ name: string }>`select name from sqlite_master where type = 'table'`;
  return (await query.execute(db)).rows.map(({ name }) => name).sort();
}

async function busTables(db: Db): Promise<string[]> {
  return (await tableNames(db)).filter((name) => name.startsWith("bus_"));
}

/** The tables that make up a library, each after those that it refers to. */
export async function dataTables(db: Db): Promise<string[]> {
  return [...LIBRARY_TABLES, ...(await busTables(db))];
}

/** Reads a table of any size in little memory. */
async function* readRows(db: Transaction<Tables>, table: string): AsyncGenerator<Row[]> {
  const atOnce = rowsAtOnce(table);
  if (isPostgres(db)) {
    await sql`declare copied no scroll cursor for select * from ${sql.id(table)}`.execute(db);
    for (;;) {
      const { rows } = await sql<Row>`fetch ${sql.lit(atOnce)} from copied`.execute(db);
      if (rows.length === 0) break;
      yield rows;
    }
    await sql`close copied`.execute(db);
    return;
  }
  let rows: Row[] = [];
  for await (const row of db
    .selectFrom(table as keyof Tables)
    .selectAll()
    .stream()) {
    if (rows.push(row) < atOnce) continue;
    yield rows;
    rows = [];
  }
  if (rows.length) yield rows;
}

function sha256(data: string | Uint8Array): string {
  return createHash("sha256").update(data).digest("hex");
}

/** Stored backups hold sums of these, so a row with no bytes must always give the same one. */
function digestOf(row: Row, columns: string[]): bigint {
  const values = { ...row };
  for (const column of columns) {
    const value = row[column];
    // `JSON.stringify` with a list of columns would leave the bytes out.
    if (value instanceof Uint8Array) values[column] = sha256(value);
  }
  return BigInt(`0x${sha256(JSON.stringify(values, columns))}`);
}

/** Reads every row of `tables`, and hands them to `each` on the way. */
async function readContents(
  db: Transaction<Tables>,
  tables: readonly string[],
  each?: (table: string, rows: Row[]) => Promise<unknown>,
): Promise<Contents> {
  const contents: Contents = {};
  for (const table of tables) {
    let [count, sum] = [0, 0n];
    for await (const rows of readRows(db, table)) {
      const columns = Object.keys(rows[0] as Row).sort();
      for (const row of rows) sum += digestOf(row, columns);
      count += rows.length;
      await each?.(table, rows);
    }
    contents[table] = { rows: count, digest: BigInt.asUintN(256, sum).toString(16) };
  }
  return contents;
}

/** Names a table whose rows are not as expected, if there is one. */
export async function findDifference(
  db: Transaction<Tables>,
  expected: Contents,
): Promise<string | undefined> {
  const found = await readContents(db, Object.keys(expected));
  return Object.keys(expected).find((table) => !isDeepStrictEqual(found[table], expected[table]));
}

async function replaceTables(
  source: Transaction<Tables>,
  target: Transaction<Tables>,
  tables: readonly string[],
): Promise<Contents> {
  if (isPostgres(target)) await sql`truncate ${sql.join(tables.map((name) => sql.id(name)))}`.execute(target);
  else for (const table of tables.toReversed()) await sql`delete from ${sql.id(table)}`.execute(target);

  return readContents(source, tables, async (table, rows) => {
    try {
      await target
        .insertInto(table as keyof Tables)
        .values(rows)
        .execute();
    } catch (error) {
      throw new UsageError(
        `The table ${table} cannot be copied (${(error as Error).message}). Nothing was changed.`,
      );
    }
  });
}

/** Replaces all that `target` holds, and reads it back to compare before anything is committed. */
export async function copyRows(source: Transaction<Tables>, target: Transaction<Tables>): Promise<Contents> {
  const contents = {
    ...(await replaceTables(source, target, LIBRARY_TABLES)),
    // These go last, which discards what the triggers have noted of the copying itself.
    ...(await replaceTables(source, target, await busTables(target))),
  };
  const different = await findDifference(target, contents);
  if (different)
    throw new UsageError(`The copy of the table ${different} differs from it. Nothing was changed.`);
  return contents;
}

/** The library that a database holds, if it holds one. */
export async function readMarking(db: Db): Promise<Tables["library"] | undefined> {
  if (!(await tableNames(db)).includes("library")) return undefined;
  return db.selectFrom("library").selectAll().executeTakeFirst();
}
