import type { Table, Tables } from "./format.ts";
import { FILE_TABLES } from "./keys.ts";
import type { Database } from "./schema.ts";
import type { Writer } from "./store.ts";

export type Access = "read" | "write" | "durableWrite";

export interface RunningTransaction<T> {
  readonly db: Database;
  /** A read resolves with its work, and a write once it has committed. */
  readonly result: Promise<T>;
  /** Rolls it back, unless it is already committing. `result` says which. */
  abort(): void;
  /** Rejects `result` at once, for a transaction that the browser will say no more about. */
  giveUp(): void;
}

const DURABILITY: Record<Access, IDBTransactionDurability> = {
  read: "default",
  write: "relaxed",
  durableWrite: "strict",
};

/** With no `to`, the range runs to the table's end, since an array sorts after every number and text. */
function keyRange(table: Table, from = 0, to?: number): IDBKeyRange {
  return IDBKeyRange.bound([table, from], [table, to ?? []]);
}

/**
 * A failed write aborts its transaction, and the `abort` event reports the cause. Acting sooner would
 * hide it: `done` rejects before the cause is known, and Firefox would not learn that the store is full.
 */
function leaveToAbortEvent(promise: Promise<unknown>): void {
  promise.catch(() => {});
}

/** Runs `work` in one IndexedDB transaction. */
export function startTransaction<T>(
  db: Database,
  access: Access,
  work: (writer: Writer) => Promise<T>,
): RunningTransaction<T> {
  // Typed as a write in either case. `Store.read` shows its work only the reading methods.
  const mode = (access === "read" ? "readonly" : "readwrite") as "readwrite";
  const transaction = db.transaction("records", mode, { durability: DURABILITY[access] });
  const records = transaction.store;
  leaveToAbortEvent(transaction.done);

  const working = work({
    get: (table, key) => records.get([table, key]) as Promise<Tables[typeof table] | undefined>,
    range: (table, from, to, limit) =>
      records.getAll(keyRange(table, from, to), limit) as Promise<Tables[typeof table][]>,
    put: (table, key, value) => leaveToAbortEvent(records.put(value, [table, key])),
    remove: (table, key) => leaveToAbortEvent(records.delete([table, key])),
    trim: (table, to) => leaveToAbortEvent(records.delete(keyRange(table, 0, to))),
    clear() {
      leaveToAbortEvent(records.delete(IDBKeyRange.upperBound([FILE_TABLES])));
      leaveToAbortEvent(records.delete(IDBKeyRange.lowerBound([`${FILE_TABLES}\uffff`])));
    },
  });

  function abort(): void {
    try {
      transaction.abort();
    } catch {
      // It is committing or has ended, so there is nothing to roll back.
    }
  }

  let reject: (error: unknown) => void;
  function fail(error: unknown): void {
    abort();
    reject(transaction.error ?? error);
  }
  const giveUp = (): void => fail(new DOMException("The transaction was cut short.", "AbortError"));

  const result = new Promise<T>((resolve, rejectResult) => {
    reject = rejectResult;
    transaction.addEventListener("abort", giveUp);
    if (access === "read") {
      working.then(resolve, fail);
      // All of a read's requests are made by now, so it can end even if this tab is frozen.
      transaction.commit();
    } else {
      working.catch(fail);
      // No `commit()` here: after it, a failed request does not abort the rest in every browser.
      transaction.addEventListener("complete", () => resolve(working));
    }
  });
  return { db, result, abort, giveUp };
}
