import type { Tables } from "./format.ts";

type Table = keyof Tables;
export type Key = string | number;

export interface Reader {
  get<T extends Table>(table: T, key: Key): Promise<Tables[T] | undefined>;
  /** In key order, ends included. With no ends, the whole table. */
  range<T extends Table>(table: T, from?: number, to?: number, limit?: number): Promise<Tables[T][]>;
}

export interface Writer extends Reader {
  put<T extends Table>(table: T, key: Key, value: Tables[T]): void;
  remove(table: Table, key: Key): void;
  /** Removes the keys up to `to`, or the whole table. */
  trim(table: Table, to?: number): void;
  /** Removes everything, from every table. */
  clear(): void;
}

/** Serializable transactions, shared by every tab and the worker. Values are copied in and out. */
export interface Store {
  /** `work` makes all its requests before its first `await`, so that a frozen tab holds no lock. */
  read<T>(work: (reader: Reader) => Promise<T>): Promise<T>;
  /**
   * All or nothing. `work` awaits nothing but `writer`, and may be run again. With `durable`, the
   * write is on disk when this resolves. A full store rejects with a `QuotaExceededError`.
   */
  write<T>(work: (writer: Writer) => Promise<T>, durable?: boolean): Promise<T>;
  close(): void;
}

export function isQuotaError(error: unknown): boolean {
  return (error as Error | undefined)?.name === "QuotaExceededError";
}
