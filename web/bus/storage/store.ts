import type { KeyOf, Table, Tables } from "./format.ts";

export type Key = string | number;

export interface Reader {
  get<T extends Table>(table: T, key: KeyOf<T>): Promise<Tables[T] | undefined>;
  /** In key order, ends included. With no ends, the whole table. */
  range<T extends Table>(table: T, from?: number, to?: number, limit?: number): Promise<Tables[T][]>;
}

export interface Writer extends Reader {
  put<T extends Table>(table: T, key: KeyOf<T>, value: Tables[T]): void;
  remove<T extends Table>(table: T, key: KeyOf<T>): void;
  /** Removes the keys up to `to`, or the whole table. */
  trim(table: Table, to?: number): void;
  /** Removes everything, from every table but the `FILE_TABLES`. */
  clear(): void;
}

export interface WriteOptions {
  /** The write is on disk when it resolves, so that a power cut cannot lose it. */
  durable?: boolean;
}

/** Serializable transactions, shared by every tab and the worker. Values are copied in and out. */
export interface Store {
  /** `work` makes all its requests before its first `await`, so that a frozen tab holds no lock. */
  read<T>(work: (reader: Reader) => Promise<T>): Promise<T>;
  /**
   * All or nothing. `work` awaits nothing but `writer`, and may be run again.
   * A full store rejects with a `QuotaExceededError`.
   */
  write<T>(work: (writer: Writer) => Promise<T>, options?: WriteOptions): Promise<T>;
  close(): void;
}

export function isQuotaError(error: unknown): boolean {
  return (error as Error | undefined)?.name === "QuotaExceededError";
}
