import type { DBSchema, IDBPDatabase } from "idb";
import type { Table, Tables } from "./format.ts";
import type { Key } from "./store.ts";

/** All tables share one object store, so that a new collection needs no upgrade of the database. */
export interface Schema extends DBSchema {
  records: { key: [table: Table, key: Key]; value: Tables[Table] };
}

export type Database = IDBPDatabase<Schema>;

/** Step n brings the database to version n. A released step never changes: add another. */
export const MIGRATIONS: ((db: Database) => unknown)[] = [(db) => db.createObjectStore("records")];
