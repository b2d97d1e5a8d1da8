import { backoff, type Clock } from "../../../shared/bus/clock.ts";
import type { Random } from "../../../shared/bus/random.ts";
import type { Failure } from "./transport.ts";

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 10_000;

export interface Loop<Hint> {
  /**
   * Runs the step, unless a retry is scheduled. `now` brings that forward, but for a server's `Retry-After`.
   * The step gets `hint` only if it starts at once, so a hint is never stale.
   */
  nudge(now?: boolean, hint?: Hint): void;
  /** Gives up on the request under way, and runs the step again at once. */
  restart(): void;
  /** Runs the step now. Resolves when the loop next rests, with whether its work is done. */
  flush(): Promise<boolean>;
}

/** Runs `step` while it resolves with `true`, one at a time. A throw schedules a retry, for ever. */
export function createLoop<Hint>(
  clock: Clock,
  random: Random,
  isActive: () => boolean,
  step: (abort: AbortController, hint?: Hint) => Promise<boolean>,
): Loop<Hint> {
  let running: Promise<boolean> | undefined;
  let abort: AbortController | undefined;
  let cancelRetry: (() => void) | undefined;
  let mustWait = false;
  let again = false;
  let urgent = false;
  let failures = 0;

  async function work(hint?: Hint): Promise<boolean> {
    for (; again && isActive(); hint = undefined) {
      again = urgent = false;
      abort = new AbortController();
      try {
        if (await step(abort, hint)) again = true;
        failures = 0;
      } catch (error) {
        const asked = (error as Failure | undefined)?.retryAfterMs ?? 0;
        mustWait = asked > 0;
        if (urgent && !mustWait) continue;
        const ms = Math.max(asked, backoff(++failures, FIRST_RETRY_MS, LONGEST_RETRY_MS, random()));
        cancelRetry = clock.after(ms, () => {
          mustWait = false;
          nudge(true);
        });
        break;
      }
    }
    running = undefined;
    return !cancelRetry;
  }

  function nudge(now = false, hint?: Hint): void {
    again = true;
    urgent ||= now;
    if (running || (cancelRetry && (!now || mustWait))) return;
    cancelRetry?.();
    cancelRetry = undefined;
    running = Promise.resolve(hint).then(work);
  }

  return {
    nudge,
    restart() {
      // A phone reports its network a moment before it works, so the next few tries come quickly.
      failures = 0;
      nudge(true);
      abort?.abort();
    },
    async flush() {
      nudge(true);
      return running ?? false;
    },
  };
}
