import { isQuotaError, type Store, type Writer } from "./store.ts";

/** Also names the broadcast channel, the Background Sync tag and messages to the worker. */
export const BUS_NAME = "alexandria-sync";

const RECORDS = "records";

// Step n brings the database to version n. A released step never changes: add another.
const MIGRATIONS: ((db: IDBDatabase) => unknown)[] = [(db) => db.createObjectStore(RECORDS)];

// Every record is under [table, key]. An array sorts after every number and text.
const between = (table: string, from = 0, to?: number): IDBKeyRange =>
  IDBKeyRange.bound([table, from], [table, to ?? []]);

const resultOf = <T>(request: IDBRequest<T>): Promise<T> =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

function abort(transaction: IDBTransaction): void {
  try {
    transaction.abort();
  } catch {
    // It has ended already.
  }
}

async function dropCache(writer: Writer): Promise<void> {
  for (const { key } of await writer.range("entry")) writer.trim(`pages ${key}`);
  writer.trim("entry");
  writer.trim("data");
}

/** Not once a newer version of the app has upgraded it. An engine must then leave the work to another. */
export function isUsable(store: Store): Promise<boolean> {
  return store.read(async () => true).catch(() => false);
}

export interface IndexedDb extends Store {
  /** Lets go of the database. Writes under way are aborted, and run again afterwards. */
  pause(until: Promise<unknown>): void;
}

export function openIndexedDb(): IndexedDb {
  /** Each transaction under way, with the function that fails it. */
  const running = new Map<IDBTransaction, () => void>();
  let opened: Promise<IDBDatabase> | undefined;
  let paused: Promise<unknown> | undefined;

  function close(): void {
    opened?.then(
      (db) => db.close(),
      () => {},
    );
    opened = undefined;
  }

  async function connect(): Promise<IDBDatabase> {
    await paused;
    const request = indexedDB.open(BUS_NAME, MIGRATIONS.length);
    request.onupgradeneeded = ({ oldVersion }) => {
      for (const migrate of MIGRATIONS.slice(oldVersion)) migrate(request.result);
    };
    const db = await resultOf(request);
    // A newer version of the app is waiting to upgrade the database.
    db.onversionchange = close;
    // In Chromium, a transaction that began just as the browser closed the connection gets no event of its own.
    db.onclose = () => {
      for (const [transaction, cut] of running) if (transaction.db === db) cut();
    };
    return db;
  }

  function transact<T>(
    db: IDBDatabase,
    work: (writer: Writer) => Promise<T>,
    durability?: IDBTransactionDurability,
  ): Promise<T> {
    const transaction = db.transaction(RECORDS, durability ? "readwrite" : "readonly", { durability });
    const store = transaction.objectStore(RECORDS);
    const working = work({
      get: (table, key) => resultOf(store.get([table, key])),
      range: (table, from, to, limit) => resultOf(store.getAll(between(table, from, to), limit)),
      put: (table, key, value) => store.put(value, [table, key]),
      remove: (table, key) => store.delete([table, key]),
      trim: (table, to) => store.delete(between(table, 0, to)),
      clear: () => store.clear(),
    });
    return new Promise<T>((resolve, reject) => {
      const fail = (error: unknown): void => {
        abort(transaction);
        reject(transaction.error ?? error);
      };
      const cut = (): void => fail(new DOMException("The transaction was cut short.", "AbortError"));
      running.set(transaction, cut);
      transaction.onabort = cut;
      working.then(durability ? undefined : resolve, fail);
      // `commit()` would be sooner for a write too, but after it a failed one does not abort the rest in every browser.
      if (durability) transaction.oncomplete = () => resolve(working);
      else transaction.commit();
    }).finally(() => running.delete(transaction));
  }

  async function run<T>(
    work: (writer: Writer) => Promise<T>,
    durability?: IDBTransactionDurability,
  ): Promise<T> {
    for (let tries = 1; ; tries++) {
      opened ??= connect();
      const used = opened;
      try {
        return await transact(await used, work, durability);
      } catch (error) {
        if (!(error instanceof DOMException)) throw error;
        const { name } = error;
        // The connection stays, since Firefox lets its next transaction delete beyond the quota.
        if (isQuotaError(error)) throw new DOMException("This device's storage is full.", name);
        // Safari cuts the connections of a page in the background. A new one works.
        if (opened === used) close();
        if (name === "VersionError") throw new Error("The app has been updated. Reload this page.");
        if (tries === 3) throw error;
        // Chromium keeps a large value in a file of its own, which a disk cleaner may remove.
        if (name === "NotReadableError" && work !== dropCache) await run(dropCache, "relaxed");
      }
    }
  }

  return {
    read: (work) => run(work),
    write: (work, durable) => run(work, durable ? "strict" : "relaxed"),
    close,
    pause(until) {
      paused = until;
      for (const [transaction] of running) abort(transaction);
      close();
    },
  };
}
