import { isRecord } from "../../../shared/bus/json.ts";
import { attempt } from "../../../shared/bus/values/encode.ts";
import type { BusDb } from "./tables.ts";

/**
 * What a database error means for the work that met it:
 * - `conflict`: another writer was in the way. Run it again.
 * - `unavailable`: the database is down or full. It is not the work's fault.
 * - `data`: the database refuses what the work wrote.
 * - `read-only`: it refuses all writes, as in a failover. To a read, which has no business writing, it is no excuse.
 * - `aborted`: an earlier statement failed, and whoever ran it went on without rolling back.
 */
export type DatabaseFault = "conflict" | "unavailable" | "data" | "read-only" | "aborted";

/** Whether a write that met this fault is free of blame, so that it costs no try. */
export function isOutage(fault: DatabaseFault | undefined): boolean {
  return fault === "conflict" || fault === "unavailable" || fault === "read-only";
}

/** For PostgreSQL. SQLite runs a statement in this process, where nothing can interrupt it. */
export interface Timeouts {
  /** How long a statement may wait for a lock. */
  lockMs: number;
  /** How long it may take in all. A handler's deadline cannot stop a statement that is under way. */
  statementMs: number | undefined;
}

/** All that differs between SQLite and PostgreSQL. */
export interface Dialect {
  /** Only one transaction can write at a time, so unrelated requests lose nothing by sharing a commit. */
  readonly singleWriter: boolean;
  /** Whether a text may hold the character NUL. */
  readonly storesNul: boolean;
  readonly batchesPerTransaction: number;
  /** How often a transaction is tried before its conflict is thrown. */
  readonly conflictTries: number;
  /** Appended to `create table`, for a table that is read by its primary key. */
  readonly keyedTable: string;
  /** The type of a column that holds bytes. */
  readonly bytesType: string;
  /** Statements that open a transaction which no other migration can overlap. */
  readonly beginMigration: readonly string[];
  /** The first statement of a transaction that writes. */
  beginWrite(db: BusDb, timeouts: Timeouts): Promise<unknown>;
  /** The first statement of a transaction that reads. Gives its `timestamp`. */
  beginRead(db: BusDb, statementMs: number): Promise<number>;
  /** Names the state that the current transaction reads. A later state has a higher number. */
  timestamp(db: BusDb): Promise<number>;
  /** Commits a write without waiting for the disk. It outlives this process, but maybe not a power cut. */
  writeUnsynced(db: BusDb, write: (db: BusDb) => Promise<unknown>): Promise<unknown>;
  /** A number that changes whenever another process commits. This process's commits may change it too. */
  commitMarker(db: BusDb): Promise<number>;
  /** Gives `undefined` for an error that is not the database's, or is none of these kinds. */
  faultOf(error: unknown): DatabaseFault | undefined;
}

/** The fields by which a database's error is told from others. */
interface Cause {
  code: string;
  severity?: unknown;
  table?: unknown;
}

/** Ends a chain of causes that leads back to itself. */
const MOST_CAUSES = 20;

/** An error and its causes, since a consumer may wrap the database's error in one of its own. */
export function causesOf(error: unknown): Cause[] {
  const chain: Cause[] = [];
  // The getters of a thrown object may throw too. What was read before that still counts.
  attempt(() => {
    for (let link = error; isRecord(link) && chain.length < MOST_CAUSES; link = link.cause) {
      const { code, severity, table } = link;
      if (typeof code === "string") chain.push({ code, severity, table });
      else chain.push({ code: "" });
    }
  });
  return chain;
}
