import { types } from "node:util";
import type { StoredChunk } from "../../web/bus/storage/format.ts";
import { FILE_TABLES } from "../../web/bus/storage/keys.ts";
import type { Key, Reader, Store, Writer } from "../../web/bus/storage/store.ts";
import { type FaultInjector, NO_FAULTS } from "./fault-injector.ts";
import { never, type SimulatedProcess } from "./simulated-process.ts";

/** The values that a write replaced, oldest first. */
type Undo = [table: string, key: Key, old: unknown][];

/** Copies and refuses what `structuredClone` does, and is many times faster for plain data. */
export function copy<T>(value: T): T {
  if (typeof value === "function" || typeof value === "symbol") return structuredClone(value);
  if (typeof value !== "object" || value === null) return value;
  if (types.isProxy(value)) return structuredClone(value);
  if (Array.isArray(value)) return value.map(copy) as T;
  if (Object.getPrototypeOf(value) !== Object.prototype) return structuredClone(value);
  const result = { ...value };
  for (const name in result) result[name] = copy(result[name]);
  return result;
}

// As in IndexedDB, numbers come before texts.
function byKey(a: Key, b: Key): number {
  if (typeof a !== typeof b) return typeof a === "number" ? -1 : 1;
  return a < b ? -1 : 1;
}

/** One browser profile's storage. Each tab and worker has a `Store` of its own on it. */
export class Disk {
  /** The quota, in characters of JSON and bytes of files. */
  capacity = Number.POSITIVE_INFINITY;
  readonly #tables = new Map<string, Map<Key, unknown>>();
  /** The commits since the last durable one, which a power cut may lose. */
  #unsynced: Undo[] = [];
  /** Transactions run one at a time, in the order in which they were asked for. */
  #queue: Promise<unknown> = Promise.resolve();

  /** Once `owner` is killed, its transactions neither start nor resolve. */
  connect(owner?: SimulatedProcess, faults: FaultInjector = NO_FAULTS): Store {
    const transact = async <T>(work: () => Promise<T>): Promise<T> => {
      await owner?.sleep(faults.delayMs("store"));
      const result = this.#queue.then(() => {
        if (owner?.survivesStep() === false) return undefined;
        if (faults.fails("store")) throw new DOMException("The connection was lost.", "UnknownError");
        return work();
      });
      this.#queue = result.catch(() => {});
      await this.#queue;
      await owner?.sleep(faults.delayMs("store"));
      return owner?.survivesStep() === false ? never() : (result as Promise<T>);
    };
    return {
      read: (work) => transact(() => this.#read(work)),
      write: (work, options) => transact(() => this.#write(work, options?.durable)),
      close() {},
    };
  }

  /** Reads a record at once, outside any transaction. */
  peek(table: string, key: Key): unknown {
    return this.#tables.get(table)?.get(key);
  }

  *records(): Generator<{ table: string; key: Key; value: unknown }> {
    for (const [table, records] of this.#tables)
      for (const [key, value] of records) yield { table, key, value };
  }

  size(): number {
    const values = [...this.records()].map(({ value }) => value as Partial<StoredChunk>);
    return values.reduce((sum, { bytes }) => sum + (bytes?.byteLength ?? 0), JSON.stringify(values).length);
  }

  /** Loses this share of the latest writes that were not asked to be durable. */
  cutPower(share: number): void {
    const lost = this.#unsynced.slice(Math.floor(this.#unsynced.length * (1 - share)));
    this.#rollBack(lost.flat());
    this.#unsynced = [];
  }

  /** Erases everything, as a browser does when the disk is short. */
  evict(): void {
    this.#tables.clear();
    this.#unsynced = [];
  }

  clone(): Disk {
    const clone = new Disk();
    for (const [name, table] of this.#tables) clone.#tables.set(name, new Map(table));
    return clone;
  }

  #set(table: string, key: Key, value: unknown): void {
    const records = this.#tables.get(table) ?? new Map<Key, unknown>();
    this.#tables.set(table, records);
    if (value === undefined) records.delete(key);
    else records.set(key, value);
  }

  #rollBack(undo: Undo): void {
    for (const [table, key, old] of undo.reverse()) this.#set(table, key, old);
  }

  #keys(table: string, from = 0, to?: number): Key[] {
    const within = (key: Key): boolean =>
      typeof key === "number" ? key >= from && key <= (to ?? key) : to === undefined;
    return [...(this.#tables.get(table)?.keys() ?? [])].filter(within).sort(byKey);
  }

  #reader(check: () => void): Reader {
    return {
      get: async (table, key) => {
        check();
        return copy(this.peek(table, key)) as never;
      },
      range: async (table, from, to, limit) => {
        check();
        const keys = this.#keys(table, from, to).slice(0, limit);
        return keys.map((key) => copy(this.peek(table, key))) as never;
      },
    };
  }

  #read<T>(work: (reader: Reader) => Promise<T>): Promise<T> {
    let open = true;
    const result = work(
      this.#reader(() => {
        if (!open) throw new Error("A read makes all its requests before its first await.");
      }),
    );
    open = false;
    return result;
  }

  async #write<T>(work: (writer: Writer) => Promise<T>, durable?: boolean): Promise<T> {
    const undo: Undo = [];
    let grew = false;
    const set = (table: string, key: Key, value?: unknown): void => {
      undo.push([table, key, this.peek(table, key)]);
      grew ||= value !== undefined;
      this.#set(table, key, copy(value));
    };
    const trim = (table: string, to?: number): void => {
      for (const key of this.#keys(table, 0, to)) set(table, key);
    };
    const clear = (): void => {
      for (const table of this.#tables.keys()) if (!table.startsWith(FILE_TABLES)) trim(table);
    };
    try {
      const result = await work({ ...this.#reader(() => {}), put: set, remove: set, trim, clear });
      // As in a browser, a full store still allows a transaction that only deletes.
      if (grew && this.capacity < Number.POSITIVE_INFINITY && this.size() > this.capacity) {
        throw new DOMException("The storage is full.", "QuotaExceededError");
      }
      if (durable) this.#unsynced = [];
      else this.#unsynced.push(undo);
      return result;
    } catch (error) {
      this.#rollBack(undo);
      throw error;
    }
  }
}
