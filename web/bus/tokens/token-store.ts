// A worker has no `localStorage`, so the tokens that it shares with the tabs are in a database of their own.
import { type DBSchema, type IDBPDatabase, openDB } from "idb";

export interface Tokens {
  /** Sent as `Authorization: Bearer <access>`. */
  access: string;
  /** Kept for your `refresh`. Leave it out where a cookie does that job. */
  refresh?: string | undefined;
}

export interface StoredTokens extends Tokens {
  /** New with each sign-in, and kept by a refresh. */
  signIn: number;
  /** Counts the refreshes since. A server may give the same access token twice. */
  refreshes: number;
}

interface Schema extends DBSchema {
  tokens: { key: "current"; value: StoredTokens };
}

export interface TokenStore {
  read(): Promise<StoredTokens | undefined>;
  /** Reads and writes in one step, and resolves once that is on disk. A rotated token that is lost signs its user out. */
  change(change: (stored: StoredTokens | undefined) => StoredTokens | undefined): Promise<void>;
}

export function openTokenStore(database: string): TokenStore {
  /** Each use has a connection of its own, so none is left to be cut by the browser or to hold up an upgrade. */
  const connect = (): Promise<IDBPDatabase<Schema>> =>
    openDB<Schema>(database, 1, { upgrade: (db) => db.createObjectStore("tokens") });

  return {
    async read() {
      const db = await connect();
      return db.get("tokens", "current").finally(() => db.close());
    },
    async change(change) {
      const db = await connect();
      const { store, done } = db.transaction("tokens", "readwrite", { durability: "strict" });
      const write = async (): Promise<unknown> => {
        const next = change(await store.get("current"));
        return next ? store.put(next, "current") : store.delete("current");
      };
      await Promise.all([write(), done]).finally(() => db.close());
    },
  };
}
