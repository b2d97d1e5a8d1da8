import type { Insertable } from "kysely";
import type { Envelope, Outcome, Reply, WireBatch } from "../../../shared/bus/protocol/wire.ts";
import type { Runtime, User } from "../runtime/runtime.ts";
import { chunks } from "../storage/chunks.ts";
import { groupCalls } from "../storage/group-calls.ts";
import type { BusDb, BusTables } from "../storage/tables.ts";
import { refreshOf } from "../streams/effects.ts";
import { userStream } from "../streams/names.ts";
import type { WriteTransaction } from "../transactions/write.ts";
import {
  createReceiptReader,
  encodeOutcome,
  lacksPrevious,
  type Receipts,
  receiptKey,
  restoreAdvice,
} from "./receipts.ts";
import type { Thrown } from "./run-batch.ts";
import { type Settlement, settleBatch } from "./settle-batch.ts";

/** Consecutive batches of one client, for one transaction. There is at least one. */
export interface Run extends Pick<Envelope, "client" | "settled" | "previous"> {
  user: User;
  batches: WireBatch[];
  /** The database refused to commit the one batch: count that as its try. */
  refused?: Thrown;
}

export interface RunResult extends Pick<Reply, "restored"> {
  /** For a leading part of the batches. Only the last can lack an outcome. */
  settlements: (Settlement & { repeated?: true })[];
}

const ambiguous = (): Thrown => ({
  error: new Error("This batch is older than the receipts that were kept, so it may have run already."),
  hopeless: true,
});

async function commitRuns(
  runtime: Runtime,
  transaction: WriteTransaction,
  runs: Run[],
  stored: Receipts[],
): Promise<RunResult[]> {
  const unwritten: Insertable<BusTables["bus_receipts"]>[] = [];
  const writeReceipts = async (): Promise<void> => {
    for (const some of chunks(unwritten.splice(0)))
      await transaction.db.insertInto("bus_receipts").values(some).execute();
  };
  // A request and its own resend can share a group.
  const settledHere = new Map<string, Outcome>();
  const results: RunResult[] = [];

  for (const [index, { client, user, settled, previous, batches, refused }] of runs.entries()) {
    const receipts = stored[index] as Receipts;
    const settlements: RunResult["settlements"] = [];
    if (lacksPrevious(previous, receipts)) {
      results.push({ settlements, restored: await restoreAdvice(transaction.db, previous) });
      continue;
    }
    results.push({ settlements });
    for (const batch of batches) {
      const key = receiptKey(batch);
      const earlier = receipts.outcomes.get(key) ?? settledHere.get(client + key);
      if (earlier) {
        settlements.push({ outcome: earlier, repeated: true });
        continue;
      }
      if (batch.replaces) await writeReceipts();
      const known = batch.sequence <= receipts.purged ? ambiguous() : refused;
      const settlement = await settleBatch(runtime, transaction, { client, user, batch }, known);
      settlements.push(settlement);
      const { outcome } = settlement;
      if (!outcome) break;
      const { id, sequence } = batch;
      unwritten.push({
        client,
        sequence,
        id,
        refusal: encodeOutcome(outcome),
        settled,
        created_at: transaction.now,
      });
      settledHere.set(client + key, outcome);
      // Whatever the outcome, the user's responses now include this batch.
      transaction.effects.push(refreshOf(userStream(user.id)));
    }
  }
  await writeReceipts();
  return results;
}

/** Gives the function that commits a run. On SQLite, the runs of many clients share one synced commit. */
export function createCommitter(runtime: Runtime): (run: Run) => Promise<RunResult> {
  const { db, dialect, write } = runtime.transactions;
  const readReceipts = createReceiptReader(db);

  const commit = (runs: Run[]): Promise<RunResult[]> =>
    write((transaction, stored: Receipts[]) => commitRuns(runtime, transaction, runs, stored), {
      async preload(source: BusDb) {
        const stored: Receipts[] = [];
        for (const { client, previous, batches } of runs) {
          const first = Math.min(previous?.sequence ?? Number.MAX_VALUE, batches[0]?.sequence ?? 0);
          const last = Math.max(previous?.sequence ?? 0, batches.at(-1)?.sequence ?? 0);
          stored.push(await readReceipts(source, client, first, last));
        }
        return stored;
      },
    });

  if (!dialect.singleWriter) return async (run) => (await commit([run]))[0] as RunResult;
  return groupCalls(runtime.clock, commit, {
    retryAloneIf: (error) => (dialect.faultOf(error) ?? "data") === "data",
  });
}
