import type { Clock } from "../../shared/bus/clock.ts";

/** A killed process awaits this, so that its code never resumes. */
export const never = (): Promise<never> => new Promise(() => {});

/** One run of a tab, a worker or a server. Once it is killed, nothing that it does has any effect. */
export class SimulatedProcess {
  alive = true;
  /** Set this to have it killed in the middle of its work: see `survivesStep`. */
  stepsUntilKilled = Number.POSITIVE_INFINITY;
  /** Its timers are cancelled when it is killed. */
  readonly clock: Clock;
  readonly #killListeners = new Set<() => void>();

  constructor(clock: Clock) {
    this.clock = {
      now: () => clock.now(),
      after: (ms, action) => {
        if (!this.alive) return () => {};
        const cancel = clock.after(ms, () => {
          forget();
          action();
        });
        const forget = this.onKilled(cancel);
        return () => {
          forget();
          cancel();
        };
      },
    };
  }

  /** Called before each effect outside the process, such as a write or a request. If false, skip the effect. */
  survivesStep(): boolean {
    if (--this.stepsUntilKilled < 0) this.kill();
    return this.alive;
  }

  /** Gives no promise for 0 ms, so that a step with no delay costs no timer. */
  sleep(ms: number): Promise<void> | undefined {
    return ms ? new Promise((resume) => this.clock.after(ms, resume)) : undefined;
  }

  /** Returns a function that removes the listener. */
  onKilled(listener: () => void): () => void {
    this.#killListeners.add(listener);
    return () => this.#killListeners.delete(listener);
  }

  kill(): void {
    if (!this.alive) return;
    this.alive = false;
    for (const listener of this.#killListeners) listener();
  }
}
