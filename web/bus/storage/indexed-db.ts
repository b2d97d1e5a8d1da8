import { openDB } from "idb";
import type { BackEnd } from "../back-end.ts";
import { type DebugLog, NO_LOG } from "../debug-log.ts";
import { dropAllEntries } from "./cache-entries.ts";
import { type Claimant, withClaim } from "./claim.ts";
import { type Access, type RunningTransaction, startTransaction } from "./idb-transaction.ts";
import { type Database, MIGRATIONS, type Schema } from "./schema.ts";
import { isQuotaError, type Store, type Writer } from "./store.ts";

const MOST_TRIES = 3;

export interface IndexedDb extends Store {
  /** Lets go of the database. Writes under way are aborted, and run again afterwards. */
  pause(until: Promise<unknown>): void;
}

/** The browser's store. It connects on first use, and again whenever the browser cuts the connection. */
export function openIndexedDb(
  backEnd: Claimant & Pick<BackEnd, "database">,
  log: DebugLog = NO_LOG,
): IndexedDb {
  const running = new Set<RunningTransaction<unknown>>();
  let connection: Promise<Database> | undefined;
  let paused: Promise<unknown> | undefined;

  async function connect(): Promise<Database> {
    await paused;
    const db = await openDB<Schema>(backEnd.database, MIGRATIONS.length, {
      upgrade(upgrading, oldVersion, _newVersion, transaction) {
        transaction.done.catch((error) => log("The database could not be upgraded.", error));
        for (const migrate of MIGRATIONS.slice(oldVersion)) migrate(upgrading);
      },
      // A newer version of the app is waiting to upgrade the database.
      blocking: disconnect,
      // In Chromium, a transaction that began just as the browser closed the connection gets no event of its own.
      terminated() {
        for (const transaction of running) if (transaction.db === db) transaction.giveUp();
      },
    });
    return db;
  }

  function disconnect(): void {
    connection?.then(
      (db) => db.close(),
      (error) => log("The database could not be opened.", error),
    );
    connection = undefined;
  }

  async function transact<T>(access: Access, work: (writer: Writer) => Promise<T>): Promise<T> {
    for (let tries = 1; ; tries++) {
      connection ??= connect();
      const used = connection;
      try {
        const transaction = startTransaction(await used, access, (writer) =>
          work(withClaim(writer, backEnd)),
        );
        running.add(transaction);
        return await transaction.result.finally(() => running.delete(transaction));
      } catch (error) {
        // Anything else was thrown by `work`, which would only throw it again.
        if (!(error instanceof DOMException)) throw error;
        // The connection stays, since Firefox lets its next transaction delete beyond the quota.
        if (isQuotaError(error)) throw new DOMException("This device's storage is full.", error.name);
        // Safari cuts the connections of a page in the background. A new one works.
        if (connection === used) disconnect();
        if (error.name === "VersionError") throw new Error("The app has been updated. Reload this page.");
        if (tries === MOST_TRIES) throw error;
        log("A transaction failed, and is tried again on a new connection.", error);
        // Chromium keeps a large value in a file of its own, which a disk cleaner may remove.
        if (error.name === "NotReadableError" && work !== dropAllEntries)
          await transact("write", dropAllEntries);
      }
    }
  }

  return {
    read: (work) => transact("read", work),
    write: (work, options) => transact(options?.durable ? "durableWrite" : "write", work),
    close: disconnect,
    pause(until) {
      paused = until;
      for (const transaction of running) transaction.abort();
      disconnect();
    },
  };
}
