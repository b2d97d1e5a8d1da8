import type { Clock } from "../../../shared/bus/clock.ts";
import { HandlerTimeout } from "./errors.ts";

/**
 * Rejects if `work` has not ended in time. The work itself cannot be stopped. What it throws afterwards is
 * dropped: the timeout is the error to report, and the closed fence is expected to make it throw.
 */
export function withDeadline<T>(clock: Clock, ms: number, work: () => Promise<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    const cancel = clock.after(ms, () => reject(new HandlerTimeout(ms)));
    work().then(
      (value) => {
        cancel();
        resolve(value);
      },
      (error: unknown) => {
        cancel();
        reject(error);
      },
    );
  });
}

/** For an app's function that may be synchronous, in which case it costs no timer. */
export function inTime<T>(clock: Clock, ms: number, result: T | Promise<T>): T | Promise<T> {
  return result instanceof Promise ? withDeadline(clock, ms, () => result) : result;
}
