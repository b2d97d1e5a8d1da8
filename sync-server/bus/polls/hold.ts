import type { Runtime } from "../runtime/runtime.ts";
import type { Waiter, Waiters } from "../streams/waiters.ts";

const NONE: readonly string[] = [];

/**
 * One poll's wait. It starts to listen before the poll first reads, so that no commit falls between the two.
 */
export class Hold implements Waiter {
  /** The time is up or the server is stopping, so the poll is answered even with nothing to tell. */
  ended = false;
  /** The client has hung up, so there is nobody to answer. */
  abandoned = false;
  #streams = NONE;
  #moved = NONE;
  #resume: (() => void) | undefined;
  readonly #waiters: Waiters;
  readonly #clock: Runtime["clock"];
  readonly #cancelTimer: (() => void) | undefined;
  #cancelEarlyEnd: (() => void) | undefined;

  constructor({ waiters, clock }: Runtime, ms: number) {
    this.#waiters = waiters;
    this.#clock = clock;
    if (ms > 0) this.#cancelTimer = clock.after(ms, this.end.bind(this));
    else this.ended = true;
  }

  // `resume` is called only once, since Node is slow to handle a promise that is resolved again.
  #wake(): void {
    this.#resume?.();
    this.#resume = undefined;
  }

  onMove(stream: string): void {
    if (!this.#moved.includes(stream)) this.#moved = this.#moved.concat(stream);
  }

  resume(): void {
    if (this.#moved.length) this.#wake();
  }

  end(): void {
    this.ended = true;
    this.#wake();
  }

  endWithin(ms: number): void {
    this.#cancelEarlyEnd ??= this.#clock.after(ms, this.end.bind(this));
  }

  abandon(): void {
    this.abandoned = true;
    this.end();
  }

  /** Listens to these streams, and counts them as moved so that they are read. */
  watch(streams: readonly string[]): void {
    this.#streams = this.#moved = streams;
    for (const stream of streams) this.#waiters.add(stream, this);
  }

  /** The streams that have moved since the last call. */
  takeMoved(): readonly string[] {
    const moved = this.#moved;
    this.#moved = NONE;
    return moved;
  }

  /** Resolves once a stream has moved, or the hold has ended. */
  wait(): Promise<void> {
    return new Promise((resume) => {
      this.#resume = resume;
      if (this.ended || this.#moved.length) this.#wake();
    });
  }

  release(): void {
    this.#cancelTimer?.();
    this.#cancelEarlyEnd?.();
    for (const stream of this.#streams) this.#waiters.remove(stream, this);
  }
}
