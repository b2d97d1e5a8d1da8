import type { Clock } from "../../shared/bus/clock.ts";

interface Timer {
  due: number;
  action(): void;
}

/** Longer than any request's deadline, so that a leap keeps those in their order. */
const SHORT_MS = 40_000;

const turn = (): Promise<void> => new Promise((resume) => setImmediate(resume));

/** Virtual time. One timer fires at a time, and all that it sets off runs before the next. */
export class Scheduler implements Clock {
  #time: number;
  /** The next one due is last. */
  #timers: Timer[] = [];
  #running: Promise<unknown> = Promise.resolve();
  #runs = 0;
  readonly #outside = new Set<Promise<unknown>>();
  /** Timers that are due fire by themselves, so that a test can await a client or the server. */
  automatic = true;

  constructor(start: number) {
    this.#time = start;
  }

  readonly now = (): number => this.#time;

  readonly after = (ms: number, action: () => void): (() => void) => {
    const timer = { due: this.#time + Math.max(0, Math.ceil(ms)), action };
    this.#timers.splice(this.#timers.findLastIndex(({ due }) => due > timer.due) + 1, 0, timer);
    if (timer.due === this.#time) this.#wake();
    return () => {
      const index = this.#timers.lastIndexOf(timer);
      if (index >= 0) this.#timers.splice(index, 1);
    };
  };

  /** Time stands still until this real work, such as a PostgreSQL query, has ended. */
  waitFor<T>(work: Promise<T>): Promise<T> {
    const forget = (): unknown => this.#outside.delete(ended);
    const ended: Promise<unknown> = work.then(forget, forget);
    this.#outside.add(ended);
    return work;
  }

  /** Lets `ms` pass, or less: `isDone` is asked whenever time is about to move. Resolves with its answer. */
  run(ms: number, isDone: () => boolean = () => false): Promise<boolean> {
    this.#runs++;
    const result = this.#running.then(() => this.#fire(this.#time + ms, isDone));
    const ended = (): void => {
      this.#runs--;
      if (this.#timers.at(-1)?.due === this.#time) this.#wake();
    };
    this.#running = result.then(ended, ended);
    return result;
  }

  /** Skips `ms` at no cost. Short timers move along with the clock, and long ones that it passes fire soon. */
  leap(ms: number): void {
    for (const timer of this.#timers) {
      const left = timer.due - this.#time;
      timer.due = this.#time + ms + Math.max(left - ms, Math.min(left, SHORT_MS));
    }
    this.#time += ms;
  }

  #wake(): void {
    if (this.automatic && this.#runs === 0) this.run(0);
  }

  async #fire(until: number, isDone: () => boolean): Promise<boolean> {
    for (;;) {
      await turn();
      const next = this.#timers.at(-1);
      if (next?.due !== this.#time) {
        if (this.#outside.size) {
          await Promise.race([...this.#outside, this.#soon()]);
          continue;
        }
        if (isDone()) return true;
        this.#time = Math.max(this.#time, Math.min(until, next?.due ?? until));
        if (next?.due !== this.#time) return false;
      }
      this.#timers.pop();
      next.action();
    }
  }

  // Real work may itself be waiting for a timer that it has yet to set.
  #soon(): Promise<void> {
    return new Promise((resume) => setTimeout(resume, 2));
  }
}
