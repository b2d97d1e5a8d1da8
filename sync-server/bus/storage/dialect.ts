import { isRecord } from "../../../shared/bus/json.ts";
import type { BusDb } from "./tables.ts";

/**
 * What a database error means for the work that met it:
 * - `conflict`: another writer was in the way. Run it again.
 * - `unavailable`: the database is down or full. It is not the work's fault.
 * - `data`: the database refuses what the work wrote.
 */
export type DatabaseFault = "conflict" | "unavailable" | "data";

/** All that differs between SQLite and PostgreSQL. */
export interface Dialect {
  /** Only one transaction can write at a time, so unrelated requests lose nothing by sharing a commit. */
  readonly singleWriter: boolean;
  readonly batchesPerTransaction: number;
  /** How often a transaction is tried before its conflict is thrown. */
  readonly conflictTries: number;
  /** Appended to `create table`, for a table that is read by its primary key. */
  readonly keyedTable: string;
  /** Statements that open a transaction which no other migration can overlap. */
  readonly beginMigration: readonly string[];
  /** The first statement of a transaction that writes. */
  beginWrite(db: BusDb, lockTimeoutMs: number): Promise<unknown>;
  /** Names the state that the current transaction reads. A later state has a higher number. */
  timestamp(db: BusDb): Promise<number>;
  /** A number that changes whenever another process commits. This process's commits may change it too. */
  commitMarker(db: BusDb): Promise<number>;
  /** Gives `undefined` for an error that is not the database's, or is none of these kinds. */
  faultOf(error: unknown): DatabaseFault | undefined;
}

/** An error and its causes, since a consumer may wrap the database's error in one of its own. */
export function causesOf(error: unknown): Record<string, unknown>[] {
  const chain: Record<string, unknown>[] = [];
  for (let link = error; isRecord(link) && !chain.includes(link); link = link.cause) chain.push(link);
  return chain;
}
