// Turns changed keys into the rows of one page, as one user may see them.
import { type SelectQueryBuilder, sql } from "kysely";
import type { WireRow } from "../../../shared/bus/protocol/wire.ts";
import { chunks } from "../storage/chunks.ts";
import type { BusDb, BusTables } from "../storage/tables.ts";
import { collectionStream } from "../streams/names.ts";
import type { ChangedKey } from "./changed-keys.ts";
import { type LoadedRows, loadRows, type Supplier } from "./load-rows.ts";
import { tagOf } from "./scopes.ts";

const OTHER_KEYS_TO_TRY = 100;
/** The size of these tells how many more fit, so that a page of large rows is not loaded only to be cut. */
const KEYS_IN_FIRST_LOAD = 100;
/** Rows are encoded twice as fast together. Later rows may be far larger than the first, and a string's length is limited. */
const ROWS_PER_ENCODING = 100;

export interface RowRequest {
  supplier: Supplier;
  /** The user's, where the collection has scopes. */
  scopes: readonly string[] | undefined;
  acceptsScopes: boolean;
}

interface PageBounds {
  mostBytes: number;
  /** The most that `supply` is asked for at once. */
  keysPerLoad: number;
  mayBeHeld: ReadonlySet<string>;
}

interface PageRows extends Pick<LoadedRows, "bad"> {
  /** Each is one or more `WireRow`s as JSON, with commas between. */
  rows: string[];
  bytes: number;
  /** How many of the leading keys the page has dealt with. */
  done: number;
}

const hasOnlyBadRows = ({ good, bad }: LoadedRows): boolean => bad.size > 0 && good.size === 0;

function selectScopedKeys(
  db: BusDb,
  collection: string,
): SelectQueryBuilder<BusTables, "bus_row_scopes", { row_key: string }> {
  return db
    .selectFrom("bus_row_scopes")
    .select("row_key")
    .where("collection", "=", collection)
    .where("scopes", "!=", "[]");
}

async function readOtherKeys(
  db: BusDb,
  { declared: { name }, scopes }: Supplier["collection"],
  keys: string[],
): Promise<string[]> {
  const known = scopes
    ? selectScopedKeys(db, name).where("row_key", "not in", keys).limit(OTHER_KEYS_TO_TRY)
    : db
        .selectFrom("bus_rows")
        .select("row_key")
        .where("stream", "=", collectionStream(name))
        .where("row_key", "not in", keys)
        .orderBy("position", "desc")
        .limit(OTHER_KEYS_TO_TRY);
  return (await known.execute()).map(({ row_key }) => row_key);
}

/**
 * Where these keys have no good row, a few other rows are loaded too. If none of those is good either, it is the
 * handler that is broken, and the device had better keep the rows that it has.
 */
async function loadUnlessBroken(db: BusDb, supplier: Supplier, keys: string[]): Promise<LoadedRows> {
  const loaded = await loadRows(supplier, keys);
  if (!hasOnlyBadRows(loaded)) return loaded;

  const [error] = loaded.bad.values();
  const again = await loadRows(supplier, [...keys, ...(await readOtherKeys(db, supplier.collection, keys))]);
  if (hasOnlyBadRows(again)) throw error;
  if (again.bad.size === 0) supplier.onError(error);
  return again;
}

/**
 * A row gets its scopes by being loaded, so a handler that has never worked leaves every scope empty, and no page
 * would meet its fault. Rejects with that fault.
 */
export async function checkNeverLoadedRows(db: BusDb, supplier: Supplier): Promise<void> {
  const { name } = supplier.collection.declared;
  if (await selectScopedKeys(db, name).limit(1).executeTakeFirst()) return;
  const { rows } = await sql<{ row_key: string }>`select row_key from bus_bad_rows where collection = ${name}
    union all select row_key from bus_inbox where collection = ${name} and reason = 'rescope'
    limit ${OTHER_KEYS_TO_TRY}`.execute(db);
  await loadUnlessBroken(db, supplier, [...new Set(rows.map(({ row_key }) => row_key))]);
}

/**
 * Gives the function that finds a key's row, if the user may have it. Another program's write may not be logged yet,
 * so a row must be the user's in two ways: as it is now, or they could read what is not theirs; and as it was
 * logged, or they would not hear of its next change.
 */
function createRowFinder({
  scopes,
  acceptsScopes,
}: RowRequest): (changed: ChangedKey, loaded: LoadedRows) => WireRow | undefined {
  if (!scopes) return ({ key }, { good }) => good.get(key)?.wire;
  const tags = new Map(scopes.map((scope) => [scope, tagOf(scope)]));
  /** Many rows have the same scopes. */
  const tagsByLoggedScopes = new Map<string | null, string[]>();

  return ({ key, scopes: logged }, { good }) => {
    const row = good.get(key);
    if (!row?.scopes.some((scope) => tags.has(scope))) return undefined;
    let rowTags = tagsByLoggedScopes.get(logged);
    if (!rowTags) {
      rowTags = (JSON.parse(logged ?? "[]") as string[]).flatMap((scope) => tags.get(scope) ?? []);
      tagsByLoggedScopes.set(logged, rowTags);
    }
    if (rowTags.length === 0) return undefined;
    return acceptsScopes ? [key, row.wire[1], row.wire[2] ?? null, rowTags] : row.wire;
  };
}

/** Adds rows until the page has `mostBytes`, and gives whether all fitted. `undefined` stands for a key that sends nothing. */
function addRows(page: PageRows, rows: (WireRow | undefined)[], mostBytes: number): boolean {
  const json = JSON.stringify(rows.filter(Boolean)).slice(1, -1);
  const bytes = json ? page.bytes + Buffer.byteLength(json) + ",".length : page.bytes;
  if (!json || bytes <= mostBytes || (rows.length === 1 && page.bytes === 0)) {
    if (json) page.rows.push(json);
    page.bytes = bytes;
    page.done += rows.length;
    return true;
  }
  // The page ends among these.
  return rows.length > 1 && rows.every((row) => addRows(page, [row], mostBytes));
}

/**
 * Takes keys from the front until the page has `mostBytes`. A key with no row for this user, or a bad one, is sent
 * as deleted, but only if `mayBeHeld` says that the device could have it.
 */
export async function loadPageRows(
  db: BusDb,
  request: RowRequest,
  keys: ChangedKey[],
  { mostBytes, keysPerLoad, mayBeHeld }: PageBounds,
): Promise<PageRows> {
  const page: PageRows = { rows: [], bytes: 0, done: 0, bad: new Map() };
  const findRow = createRowFinder(request);
  while (page.done < keys.length) {
    const { bytes, done } = page;
    const likelyToFit = bytes ? Math.ceil(((mostBytes - bytes) * done) / bytes) + 1 : KEYS_IN_FIRST_LOAD;
    const some = keys.slice(done, done + Math.max(1, Math.min(likelyToFit, keysPerLoad)));
    const loaded = await loadUnlessBroken(
      db,
      request.supplier,
      some.map(({ key }) => key),
    );
    for (const [key, error] of loaded.bad) page.bad.set(key, error);
    const rows = some.map(
      (one): WireRow | undefined =>
        findRow(one, loaded) ?? (mayBeHeld.has(one.key) ? [one.key, null] : undefined),
    );
    // The first rows may be of any size, so each is measured before the next is encoded.
    for (const together of chunks(rows, bytes ? ROWS_PER_ENCODING : 1)) {
      if (!addRows(page, together, mostBytes)) return page;
    }
  }
  return page;
}
