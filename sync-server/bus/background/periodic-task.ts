import type { Runtime } from "../runtime/runtime.ts";

/** Work that repeats while the server runs. */
export interface PeriodicTask {
  start(): void;
  /** Runs a round as soon as the present one has ended. */
  poke(): void;
  stop(): Promise<void>;
}

/** `round` resolves with `true` to run again at once. A round that throws is reported, and the loop goes on. */
export function createPeriodicTask(
  { clock, hooks }: Runtime,
  during: string,
  everyMs: number,
  round: () => Promise<unknown>,
): PeriodicTask {
  let started = false;
  let poked = false;
  let running: Promise<void> | undefined;
  let cancel: (() => void) | undefined;

  function schedule(ms: number): void {
    cancel?.();
    if (started) cancel = clock.after(ms, run);
  }

  function run(): void {
    poked = false;
    running = round()
      .catch((error: unknown) => hooks.onError(error, { during }))
      .then((more) => {
        running = undefined;
        schedule(more === true || poked ? 0 : everyMs);
      });
  }

  return {
    start() {
      if (started) return;
      started = true;
      schedule(0);
    },
    poke() {
      if (!running && !poked) schedule(0);
      poked = true;
    },
    async stop() {
      started = false;
      cancel?.();
      await running;
    },
  };
}
