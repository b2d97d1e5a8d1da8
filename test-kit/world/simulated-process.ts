import type { Clock } from "../../shared/bus/clock.ts";

/** What a killed process waits for. */
export const never = (): Promise<never> => new Promise(() => {});

/** One run of a tab, a worker or a server. Once it has ended, nothing that it does has any effect. */
export class Life {
  alive = true;
  /** It is killed at this many steps from now. */
  fuse = Number.POSITIVE_INFINITY;
  readonly clock: Clock;
  readonly #endings = new Set<() => void>();

  constructor(clock: Clock) {
    this.clock = {
      now: () => clock.now(),
      after: (ms, action) => {
        if (!this.alive) return () => {};
        const cancel = clock.after(ms, () => {
          forget();
          action();
        });
        const forget = this.onEnd(cancel);
        return () => {
          forget();
          cancel();
        };
      },
    };
  }

  /** Called before each effect on the outside. Returns whether it may happen. */
  step(): boolean {
    if (--this.fuse < 0) this.end();
    return this.alive;
  }

  pause(ms: number): Promise<void> | undefined {
    return ms ? new Promise((resume) => this.clock.after(ms, resume)) : undefined;
  }

  /** Returns a function that takes `ending` back. */
  onEnd(ending: () => void): () => void {
    this.#endings.add(ending);
    return () => this.#endings.delete(ending);
  }

  end(): void {
    if (!this.alive) return;
    this.alive = false;
    for (const ending of this.#endings) ending();
  }
}
