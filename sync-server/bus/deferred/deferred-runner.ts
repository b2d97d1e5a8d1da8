import type { WireMessage } from "../../../shared/bus/protocol/wire.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { TryResult } from "../runtime/try-result.ts";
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
  const { clock, hooks } = runtime;
  const { db, dialect, write } = runtime.transactions;
  const performing = new Set<Promise<void>>();
  const allSlotsTaken = (): boolean => performing.size >= MAX_PERFORMING;
  const performedNames = [...runtime.messageRoutes]
    .filter(([, { handler }]) => handler?.role === "perform")
    .map(([name]) => name);

  /** A rejection is reported too, since a deferred message has no sender to tell. */
  function report({ id }: DeferredRow, result: TryResult): void {
    if (result.kind !== "accepted") hooks.onError(result.error, { during: "deferred", id });
  }

  /** A `commitFailure` stands in for running the consumer. */
  async function consume(row: DeferredRow, message: WireMessage, commitFailure?: TryResult): Promise<void> {
    try {
      const committed = await write(async (transaction) => {
        if (!(await claim(transaction, row))) return undefined;
        const result = commitFailure ?? (await consumeDeferred(runtime, transaction, message));
        if (result.kind === "threw") {
          await retryOrFail(runtime, transaction, { ...row, tries: row.tries + 1 }, result.error);
        }
        return result;
      });
      if (committed) report(row, committed);
    } catch (error) {
      if (commitFailure || dialect.faultOf(error) !== "data") throw error;
      // A constraint that is checked only at the commit has undone everything. That still counts as a try.
      await consume(row, message, { kind: "threw", error });
    }
  }

  async function perform(leased: DeferredRow, message: WireMessage): Promise<void> {
    const result = await performDeferred(runtime, leased.id, message);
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

  return {
    idle: () => Promise.all(performing),
    async runDue() {
      const due = await readDue(db, {
        now: Math.floor(clock.now()),
        limit: MESSAGES_PER_ROUND,
        // Messages that wait for a slow outside service must not fill the round, and so hold up the others.
        exceptNames: allSlotsTaken() ? performedNames : [],
      });
      for (const row of due) {
        const message = JSON.parse(row.message) as WireMessage;
        if (!hasPerformHandler(runtime, message)) {
          await consume(row, message);
        } else if (!allSlotsTaken()) {
          const leased = await lease(runtime, row);
          if (leased) startPerforming(leased, message);
        }
      }
      return due.length === MESSAGES_PER_ROUND;
    },
  };
}
