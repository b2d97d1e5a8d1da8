import type { Outcome, WireMessage } from "../../../shared/bus/protocol/wire.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { decodeFailedWork } from "../storage/failed-work.ts";
import { discardFailed, type ErrorRow, retryFailed } from "./resolve-failed.ts";

/** A batch or a deferred message that ran out of tries. */
export interface ErrorEntry {
  id: string;
  kind: "batch" | "deferred";
  /** The sender of a batch. */
  user: string | null;
  messages: WireMessage[];
  error: string;
  tries: number;
  failedAt: number;
}

export interface ErrorQueue {
  /** Oldest first. */
  list(options?: { limit?: number }): Promise<ErrorEntry[]>;
  get(id: string): Promise<ErrorEntry | undefined>;
  /** Runs it once more, and tells its sender. Gives `undefined` for an unknown id. */
  retry(id: string): Promise<Outcome | undefined>;
  /** Rejects it for good, and tells its sender. Gives `false` for an unknown id. */
  discard(id: string): Promise<boolean>;
}

function toErrorEntry(row: ErrorRow): ErrorEntry {
  const work = decodeFailedWork(row.payload);
  return {
    id: row.id,
    kind: work.kind,
    user: row.user_id,
    messages: work.kind === "batch" ? work.batch.commands : [work.message],
    error: row.error,
    tries: row.tries,
    failedAt: Number(row.failed_at),
  };
}

export function createErrorQueue(runtime: Runtime): ErrorQueue {
  const { db } = runtime.transactions;

  async function find(id: string): Promise<ErrorRow | undefined> {
    // No id has a NUL, and PostgreSQL would throw on one.
    if (id.includes("\0")) return undefined;
    return db.selectFrom("bus_errors").selectAll().where("id", "=", id).executeTakeFirst();
  }

  return {
    async list({ limit = 100 } = {}) {
      const rows = await db
        .selectFrom("bus_errors")
        .selectAll()
        .orderBy("failed_at")
        .orderBy("sequence")
        .orderBy("id")
        .limit(limit)
        .execute();
      return rows.map(toErrorEntry);
    },
    async get(id) {
      const row = await find(id);
      return row && toErrorEntry(row);
    },
    async retry(id) {
      const row = await find(id);
      return row && retryFailed(runtime, row);
    },
    async discard(id) {
      const row = await find(id);
      return row !== undefined && (await discardFailed(runtime, row)) !== undefined;
    },
  };
}
