import { isOutage } from "../storage/dialect.ts";
import { TransactionEnded } from "../storage/sqlite.ts";
import { BEGIN, RELEASE, ROLL_BACK, SAVEPOINT } from "../transactions/savepoint.ts";
import type { WriteTransaction } from "../transactions/write.ts";
import { withDeadline } from "./deadline.ts";
import { Fence } from "./fence.ts";
import type { Runtime } from "./runtime.ts";
import { resultOfError, type TryResult } from "./try-result.ts";
import { UnitOfWork } from "./unit-of-work.ts";

/** Runs `work` as one unit. If it throws, the caller must roll back. */
export async function runUnit<T>(
  runtime: Runtime,
  transaction: WriteTransaction,
  work: (unit: UnitOfWork) => T | Promise<T>,
  { timeoutMs }: { timeoutMs?: number } = {},
): Promise<T> {
  const fence = new Fence({ readOnly: false });
  const workAndFinish = async (): Promise<T> => {
    const unit = new UnitOfWork(runtime, transaction, fence);
    const result = await work(unit);
    await unit.finish();
    return result;
  };
  try {
    return await runtime.transactions.runHandler(
      () => (timeoutMs ? withDeadline(runtime.clock, timeoutMs, workAndFinish) : workAndFinish()),
      { hasDeadline: !!timeoutMs },
    );
  } finally {
    fence.close();
  }
}

/**
 * Runs `work` as one unit under a savepoint. Where it throws, nothing of it stays, and the error is
 * returned. A conflict or an unavailable database is thrown instead, since that must not cost the work a try.
 */
export async function tryUnit(
  runtime: Runtime,
  transaction: WriteTransaction,
  work: (unit: UnitOfWork) => Promise<void>,
): Promise<TryResult> {
  const { db, effects } = transaction;
  const effectsBefore = effects.length;
  await db.executeQuery(SAVEPOINT);
  try {
    await runUnit(runtime, transaction, work, { timeoutMs: runtime.settings.handlerTimeoutMs });
    await db.executeQuery(RELEASE);
    return { kind: "accepted" };
  } catch (error) {
    const { dialect } = runtime.transactions;
    if (isOutage(dialect.faultOf(error))) throw error;
    effects.length = effectsBefore;
    await db.executeQuery(ROLL_BACK).catch(async (rollbackError: unknown) => {
      if (!dialect.singleWriter || isOutage(dialect.faultOf(rollbackError))) throw rollbackError;
      // SQLite's ON CONFLICT ROLLBACK has ended the whole transaction, as a failed commit would. Kysely is about
      // to roll back too, and needs a transaction for that, or its own error would hide this one.
      await db.executeQuery(BEGIN);
      throw new TransactionEnded(error);
    });
    await db.executeQuery(RELEASE);
    return resultOfError(error);
  }
}
