import { type Selectable, sql } from "kysely";
import { Rejection } from "../../../shared/bus/errors.ts";
import type { Outcome, WireMessage } from "../../../shared/bus/protocol/wire.ts";
import type { ErrorEntry, ErrorQueue } from "../bus-server.ts";
import { describeError, FAILED, type Payload } from "../commands/count-failure.ts";
import { ACCEPTED, changeOutcome } from "../commands/receipts.ts";
import { batchInfo } from "../commands/receive-batches.ts";
import { FORBIDDEN, runBatch, type Thrown } from "../commands/run-batch.ts";
import { consumeDeferred, isPerformed, performDeferred } from "../deferred/run-deferred.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { BusTables } from "../storage/tables.ts";
import { refreshOf } from "../streams/effects.ts";
import { clientStream, userStream } from "../streams/names.ts";
import type { WriteTransaction } from "../transactions/write.ts";

type Row = Selectable<BusTables["bus_errors"]>;
type Attempt = (transaction: WriteTransaction) => Promise<Outcome | Thrown>;

const DISCARDED: Outcome = {
  status: "rejected",
  code: "discarded",
  reason: "This change could not be made, and whoever runs the server has discarded it.",
};

function toEntry(row: Row): ErrorEntry {
  const payload = JSON.parse(row.payload) as Payload;
  return {
    id: row.id,
    kind: "batch" in payload ? "batch" : "deferred",
    user: row.user_id,
    messages: "batch" in payload ? payload.batch.commands : [payload.deferred],
    error: row.error,
    tries: row.tries,
    failedAt: Number(row.failed_at),
  };
}

function resultOf(thrown: Thrown | undefined): Outcome | Thrown {
  if (!thrown) return ACCEPTED;
  const { error } = thrown;
  return error instanceof Rejection
    ? { status: "rejected", code: error.code, reason: error.message }
    : thrown;
}

export function createErrorQueue(runtime: Runtime): ErrorQueue {
  const { db, dialect, write } = runtime.transactions;

  const find = async (id: string): Promise<Row | undefined> =>
    id.includes("\0")
      ? undefined
      : db.selectFrom("bus_errors").selectAll().where("id", "=", id).executeTakeFirst();

  /** Takes the entry, runs `attempt` and tells the sender, in one transaction. */
  async function commit(row: Row, attempt: Attempt): Promise<Outcome | undefined> {
    const payload = JSON.parse(row.payload) as Payload;
    const client = row.client as string;
    const result = await write(async (transaction) => {
      const entry = transaction.db.updateTable("bus_errors").where("id", "=", row.id);
      const { numUpdatedRows } = await entry.set({ tries: sql`tries + 1` }).executeTakeFirst();
      if (!numUpdatedRows) return undefined;
      const found = await attempt(transaction);
      if (!("status" in found)) {
        await entry.set({ error: describeError(found.error) }).execute();
        return found;
      }
      await transaction.db.deleteFrom("bus_errors").where("id", "=", row.id).execute();
      if ("batch" in payload) {
        await changeOutcome(transaction.db, client, payload.batch, found);
        transaction.effects.push(refreshOf(clientStream(client)), refreshOf(userStream(payload.user.id)));
      }
      return found;
    });
    if (!result) return undefined;
    if ("status" in result) {
      if ("batch" in payload)
        runtime.hooks.onCompletion?.(batchInfo(client, payload.user, payload.batch), result);
      return result;
    }
    runtime.hooks.onError(result.error, { during: "retry", id: row.id });
    return FAILED;
  }

  async function resolve(row: Row, attempt: Attempt): Promise<Outcome | undefined> {
    try {
      return await commit(row, attempt);
    } catch (error) {
      // A deferred constraint fails the commit itself.
      if (dialect.faultOf(error) !== "data") throw error;
      return commit(row, async () => ({ error }));
    }
  }

  async function retryDeferred(row: Row, message: WireMessage): Promise<Outcome | undefined> {
    if (!isPerformed(runtime, message)) {
      return resolve(row, async (transaction) =>
        resultOf(await consumeDeferred(runtime, transaction, message)),
      );
    }
    const result = resultOf(await performDeferred(runtime, row.id, message));
    return resolve(row, async () => result);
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
      return rows.map(toEntry);
    },
    async get(id) {
      const row = await find(id);
      return row && toEntry(row);
    },
    async retry(id) {
      const row = await find(id);
      if (!row) return undefined;
      const payload = JSON.parse(row.payload) as Payload;
      if ("deferred" in payload) return retryDeferred(row, payload.deferred);
      const user = runtime.loadUser ? await runtime.loadUser(payload.user.id) : payload.user;
      return resolve(row, async (transaction) =>
        user
          ? runBatch(runtime, transaction, { client: row.client as string, user, batch: payload.batch })
          : { status: "rejected", ...FORBIDDEN },
      );
    },
    async discard(id) {
      const row = await find(id);
      return !!row && (await resolve(row, async () => DISCARDED)) !== undefined;
    },
  };
}
