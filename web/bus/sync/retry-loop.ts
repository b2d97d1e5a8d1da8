// Runs one step at a time, and backs off when it throws. The sender and the poller each have a loop.
//
//            nudge                a step throws
//   idle  --------->  running  ------------------->  backingOff
//         <---------           <-------------------
//         nothing left          the wait ends, or an urgent nudge
import { backoff } from "../../../shared/bus/backoff.ts";
import type { Clock } from "../../../shared/bus/clock.ts";
import type { Random } from "../../../shared/bus/random.ts";
import type { DebugLog } from "../debug-log.ts";
import { RequestError } from "./errors.ts";
import type { SyncErrorTracker } from "./sync-error.ts";

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 10_000;

/** Does one piece of the work. `abort` gives up its requests. */
export type Step<Hint = never> = (abort: AbortController, hint?: Hint) => Promise<"again" | "done">;

export interface Nudge<Hint> {
  /** Cuts a back-off short, unless the server asked for it with `Retry-After`. */
  urgent?: boolean;
  /** The step gets it only if it starts at once, so a hint is never stale. */
  hint?: Hint;
}

export interface RetryLoop<Hint> {
  /** Says that there may be work. The step runs now, after the step under way, or after the back-off. */
  nudge(nudge?: Nudge<Hint>): void;
  /** Gives up on the request under way, and runs the step again at once. */
  restart(): void;
  /** Runs the step now. Resolves when the loop next stops running, with whether its work is done. */
  flush(): Promise<boolean>;
}

export interface RetryLoopOptions {
  /** For the debug log. */
  name: string;
  clock: Clock;
  random: Random;
  log: DebugLog;
  /** An inactive loop runs no step. */
  isActive(): boolean;
  /** Is told how each step ends. */
  syncError?: SyncErrorTracker;
}

type LoopState =
  | { kind: "idle" }
  | { kind: "running"; ended: Promise<{ isDone: boolean }> }
  | { kind: "backingOff"; serverAsked: boolean; cancel(): void };

export function createRetryLoop<Hint>(
  step: Step<Hint>,
  { name, clock, random, log, isActive, syncError }: RetryLoopOptions,
): RetryLoop<Hint> {
  let state: LoopState = { kind: "idle" };
  /** The strongest nudge since the last step began. */
  let pending: { urgent: boolean } | undefined;
  let lastAttempt: AbortController | undefined;
  let failuresInARow = 0;

  const isUrgent = (): boolean => !!pending?.urgent;

  function start(hint?: Hint): void {
    // A moment later, so that the state is set first, and nudges that come together share one step.
    state = { kind: "running", ended: Promise.resolve(hint).then(runSteps) };
  }

  async function runSteps(firstHint?: Hint): Promise<{ isDone: boolean }> {
    for (let hint = firstHint; pending && isActive(); hint = undefined) {
      pending = undefined;
      lastAttempt = new AbortController();
      try {
        if ((await step(lastAttempt, hint)) === "again") nudge();
        failuresInARow = 0;
        syncError?.clear();
      } catch (error) {
        const askedMs = error instanceof RequestError ? error.retryAfterMs : 0;
        // An urgent nudge during the step is a reason to try again at once, unless the server has asked for a wait.
        if (askedMs > 0 || !isUrgent()) {
          backOff(error, askedMs);
          return { isDone: false };
        }
        log(`${name} starts again.`, error);
      }
    }
    state = { kind: "idle" };
    return { isDone: true };
  }

  function backOff(error: unknown, askedMs: number): void {
    const ms = Math.max(askedMs, backoff(++failuresInARow, FIRST_RETRY_MS, LONGEST_RETRY_MS, random()));
    log(`${name} failed, and is tried again in ${Math.round(ms)} ms.`, error);
    syncError?.onFailure(error, ms);
    const cancel = clock.after(ms, () => {
      state = { kind: "idle" };
      nudge();
    });
    state = { kind: "backingOff", serverAsked: askedMs > 0, cancel };
  }

  function nudge({ urgent = false, hint }: Nudge<Hint> = {}): void {
    pending = { urgent: urgent || isUrgent() };
    if (state.kind === "idle") start(hint);
    else if (state.kind === "backingOff" && urgent && !state.serverAsked) {
      state.cancel();
      start(hint);
    }
  }

  return {
    nudge,
    restart() {
      // A phone reports its network a moment before it works, so the next few tries come quickly.
      failuresInARow = 0;
      nudge({ urgent: true });
      lastAttempt?.abort();
    },
    async flush() {
      nudge({ urgent: true });
      return state.kind === "running" && (await state.ended).isDone;
    },
  };
}
