import type { Insertable } from "kysely";
import type { Envelope, Outcome, WireBatch } from "../../../shared/bus/protocol/wire.ts";
import { ReceiptPurged } from "../runtime/errors.ts";
import type { Runtime, User } from "../runtime/runtime.ts";
import { chunks } from "../storage/chunks.ts";
import { isOutage } from "../storage/dialect.ts";
import { groupCalls } from "../storage/group-calls.ts";
import type { BusDb, BusTables } from "../storage/tables.ts";
import { refreshOf } from "../streams/effects.ts";
import { userStream } from "../streams/names.ts";
import { beginTurn } from "../transactions/turns.ts";
import type { WriteTransaction } from "../transactions/write.ts";
import { type RestoreAdvice, readRestoreAdvice, wasRestored } from "./detect-restore.ts";
import type { FindOutcome } from "./followers.ts";
import {
  encodeOutcome,
  type ReceiptRange,
  type Receipts,
  readOutcome,
  readReceipts,
  receiptKey,
} from "./receipts.ts";
import type { BatchFailure } from "./run-batch.ts";
import { type Settlement, settleBatch } from "./settle-batch.ts";

/** Consecutive batches of one client, for one transaction. There is at least one. */
export interface Submission extends Pick<Envelope, "client" | "settled" | "previous" | "accepts"> {
  user: User;
  batches: WireBatch[];
  /** Stands in for running the only batch: the database has refused to commit it, or it kills the process. */
  failure?: BatchFailure;
}

export type SubmissionResult =
  /** Settlements for the first batches: up to one that must be tried again, or until the turn was over. */
  | { kind: "ran"; settlements: Settlement[] }
  /** The database has lost batches that came before these, so none ran. */
  | { kind: "restored"; advice: RestoreAdvice };

/** The receipts of its batches, and of the one that its client last saw settled. */
function receiptsNeededBy({ client, previous, batches }: Submission): ReceiptRange {
  return {
    client,
    from: Math.min(previous?.sequence ?? Number.MAX_VALUE, batches[0]?.sequence ?? 0),
    to: Math.max(previous?.sequence ?? 0, batches.at(-1)?.sequence ?? 0),
  };
}

/** `storedReceipts` has an item for each submission. Those that the turn does not reach get no result. */
async function settleSubmissions(
  runtime: Runtime,
  transaction: WriteTransaction,
  submissions: Submission[],
  storedReceipts: Receipts[],
): Promise<SubmissionResult[]> {
  const { db, now, effects } = transaction;
  // Receipts are collected and inserted together, which saves a statement for each batch.
  const unwritten: Insertable<BusTables["bus_receipts"]>[] = [];
  const writeReceipts = async (): Promise<void> => {
    for (const some of chunks(unwritten.splice(0)))
      await db.insertInto("bus_receipts").values(some).execute();
  };
  // A request and its own resend can share a transaction, and then the stored receipts do not show the first.
  const settledHere = new Map<string, Outcome>();
  const results: SubmissionResult[] = [];
  const isTurnOver = beginTurn(runtime.clock);

  for (const [
    index,
    { client, user, settled, previous, accepts, batches, failure },
  ] of submissions.entries()) {
    const receipts = storedReceipts[index] as Receipts;
    if (wasRestored({ previous, accepts }, receipts, now)) {
      results.push({ kind: "restored", advice: await readRestoreAdvice(db, previous) });
      continue;
    }
    const knownOutcome = (key: string): Outcome | undefined =>
      receipts.outcomes.get(key) ?? settledHere.get(client + key);
    const findOutcome: FindOutcome = async (batch) =>
      knownOutcome(receiptKey(batch)) ?? readOutcome(db, client, batch);
    const settlements: Settlement[] = [];
    for (const batch of batches) {
      const { id, sequence } = batch;
      const key = receiptKey(batch);
      const earlier = knownOutcome(key);
      if (earlier) {
        settlements.push({ kind: "duplicate", outcome: earlier, byOperator: receipts.byOperator.has(key) });
        continue;
      }
      // Settling it reads the receipt of the batch that it replaces, which may be among the unwritten.
      if (batch.replaces) await writeReceipts();
      const knownFailure: BatchFailure | undefined =
        sequence <= receipts.purgedUpTo ? { kind: "unrunnable", error: new ReceiptPurged() } : failure;
      const settlement = await settleBatch(
        runtime,
        transaction,
        { client, user, batch },
        { knownFailure, findOutcome },
      );
      settlements.push(settlement);
      // The batches behind it wait, to keep the client's order.
      if (settlement.kind === "try-again") break;

      const { outcome } = settlement;
      unwritten.push({ client, sequence, id, refusal: encodeOutcome(outcome), settled, created_at: now });
      settledHere.set(client + key, outcome);
      // Whatever the outcome, the user's responses now include this batch.
      effects.push(refreshOf(userStream(user.id)));
      if (isTurnOver()) break;
    }
    results.push({ kind: "ran", settlements });
    if (isTurnOver()) break;
  }
  await writeReceipts();
  return results;
}

/** Gives the function that commits a submission. On SQLite, those of many clients share one synced commit. */
export function createCommitter(runtime: Runtime): (submission: Submission) => Promise<SubmissionResult> {
  const { db, dialect, write } = runtime.transactions;
  const grouping = { retryAloneIf: (error: unknown): boolean => !isOutage(dialect.faultOf(error)) };

  const commit = (
    submissions: Submission[],
    preload: (source: BusDb) => Promise<Receipts[]>,
    writer?: string,
  ): Promise<SubmissionResult[]> =>
    write((transaction, stored: Receipts[]) => settleSubmissions(runtime, transaction, submissions, stored), {
      preload,
      writer,
    });

  if (dialect.singleWriter) {
    const commitTogether = (submissions: Submission[]): Promise<SubmissionResult[]> =>
      commit(submissions, (source) => readReceipts(source, submissions.map(receiptsNeededBy)));
    return groupCalls(runtime.clock, commitTogether, grouping);
  }

  // Clients never share a PostgreSQL commit: settings, locks and deferred checks would cross from one to the next.
  // Their receipts are read before it begins, so one statement serves many.
  const readTogether = groupCalls(
    runtime.clock,
    (ranges: ReceiptRange[]) => readReceipts(db, ranges),
    grouping,
  );
  return async (submission) => {
    const preload = async (): Promise<Receipts[]> => [await readTogether(receiptsNeededBy(submission))];
    return (await commit([submission], preload, submission.client))[0] as SubmissionResult;
  };
}
