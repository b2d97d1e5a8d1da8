import type { WireMessage } from "../../../shared/bus/protocol/wire.ts";
import type { WorkId } from "../runtime/crash-guard.ts";
import type { ServerDied } from "../runtime/errors.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { TryResult } from "../runtime/try-result.ts";
import { beginTurn, giveWay } from "../transactions/turns.ts";
import { consumeDeferred, hasPerformHandler, performDeferred } from "./run-deferred.ts";
import { claim, type DeferredRow, lease, readDue, retryOrFail } from "./schedule.ts";

const MESSAGES_PER_ROUND = 100;
const MAX_PERFORMING = 20;

interface DeferredRunner {
  /** Runs some messages that are due. Resolves with whether there may be more. */
  runDue(): Promise<boolean>;
  /** Resolves when the `perform` handlers under way have ended. */
  idle(): Promise<unknown>;
}

/** `onSlotFreed` is called when a `perform` handler ends that others may have been waiting for. */
export function createDeferredRunner(runtime: Runtime, onSlotFreed: () => void): DeferredRunner {
  const { clock, hooks, crashGuard, settings } = runtime;
  const { db, dialect, write } = runtime.transactions;
  const performing = new Set<Promise<void>>();
  let performingSuspect: WorkId | undefined;
  const allSlotsTaken = (): boolean => performing.size >= MAX_PERFORMING;
  const performedNames = [...runtime.messageRoutes]
    .filter(([, { handler }]) => handler?.role === "perform")
    .map(([name]) => name);

  /** A rejection is reported too, since a deferred message has no sender to tell. */
  function report({ id }: DeferredRow, result: TryResult): void {
    if (result.kind !== "accepted") hooks.onError(result.error, { during: "deferred", id });
  }

  /** A `failure` stands in for running the consumer. */
  async function consume(row: DeferredRow, message: WireMessage, failure?: TryResult): Promise<void> {
    try {
      const committed = await write(async (transaction) => {
        if (!(await claim(transaction, row))) return undefined;
        const result = failure ?? (await consumeDeferred(runtime, transaction, message));
        if (result.kind === "threw") {
          await retryOrFail(runtime, transaction, { ...row, tries: row.tries + 1 }, result.error);
        }
        return result;
      });
      if (committed) report(row, committed);
    } catch (error) {
      if (failure || dialect.faultOf(error) !== "data") throw error;
      // A constraint that is checked only at the commit has undone everything. That still counts as a try.
      await consume(row, message, { kind: "threw", error });
    }
  }

  async function perform(leased: DeferredRow, message: WireMessage): Promise<void> {
    const work: WorkId = `perform ${leased.id}`;
    if (crashGuard.isSuspect(work)) performingSuspect = work;
    const result = await crashGuard.run(
      () => [work],
      () => performDeferred(runtime, leased.id, message),
    );
    if (performingSuspect === work) performingSuspect = undefined;
    report(leased, result);
    await write(async (transaction) => {
      const stillOurs = await claim(transaction, leased);
      if (stillOurs && result.kind === "threw") await retryOrFail(runtime, transaction, leased, result.error);
    }).catch((error: unknown) => hooks.onError(error, { during: "deferred", id: leased.id }));
  }

  function startPerforming(leased: DeferredRow, message: WireMessage): void {
    const running: Promise<void> = perform(leased, message).finally(() => {
      if (allSlotsTaken()) onSlotFreed();
      performing.delete(running);
    });
    performing.add(running);
  }

  /** Moves a message that kills the process to the error queue. */
  async function giveUp(row: DeferredRow, error: ServerDied): Promise<void> {
    const tries = Math.max(row.tries, error.tries, settings.tries);
    const moved = await write(async (transaction) => {
      const isOurs = await claim(transaction, row);
      if (isOurs) await retryOrFail(runtime, transaction, { ...row, tries }, error);
      return isOurs;
    });
    if (moved) report(row, { kind: "threw", error });
  }

  async function runOne(row: DeferredRow): Promise<void> {
    const message = JSON.parse(row.message) as WireMessage;
    const isPerformed = hasPerformHandler(runtime, message);
    const work: WorkId = `${isPerformed ? "perform" : "deferred"} ${row.id}`;
    const verdict = crashGuard.verdictOn(work);
    if (verdict || !isPerformed) {
      return crashGuard.run(
        () => [work],
        () => (verdict ? giveUp(row, verdict) : consume(row, message)),
      );
    }
    if (allSlotsTaken() || (performingSuspect && crashGuard.isSuspect(work))) return;
    const leased = await lease(runtime, row);
    if (leased) startPerforming(leased, message);
  }

  return {
    idle: () => Promise.all(performing),
    async runDue() {
      const due = await readDue(db, {
        now: Math.floor(clock.now()),
        limit: MESSAGES_PER_ROUND,
        // Messages that wait for a slow outside service must not fill the round, and so hold up the others.
        exceptNames: allSlotsTaken() ? performedNames : [],
      });
      let isTurnOver = beginTurn(clock);
      for (const row of due) {
        await runOne(row);
        if (!dialect.singleWriter || !isTurnOver()) continue;
        await giveWay(clock);
        isTurnOver = beginTurn(clock);
      }
      return due.length === MESSAGES_PER_ROUND;
    },
  };
}
