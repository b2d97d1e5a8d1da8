import { systemClock } from "../../../shared/bus/clock.ts";
import { LIMITS } from "../../../shared/bus/protocol/limits.ts";

/** A browser stops a service worker that has no event under way, poll and all. */
export interface KeepAlive {
  /** For an event's `waitUntil`. It lasts as long as a poll is held, or until the next hold takes over. */
  hold(): Promise<void>;
  isHolding(): boolean;
}

export function createKeepAlive(registration: ServiceWorkerRegistration): KeepAlive {
  let current: { end(): void; cancelTimer(): void } | undefined;

  function release(): void {
    current?.cancelTimer();
    current?.end();
    current = undefined;
  }
  // An event under way would hold up the worker's next version.
  registration.addEventListener("updatefound", release);

  return {
    async hold() {
      release();
      if (registration.installing || registration.waiting) return;
      await new Promise<void>((end) => {
        current = { end, cancelTimer: systemClock.after(LIMITS.holdMs, release) };
      });
    },
    isHolding: () => !!current,
  };
}
