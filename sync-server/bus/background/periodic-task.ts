import type { Runtime } from "../runtime/runtime.ts";

/** Work that repeats while the server runs. */
export interface PeriodicTask {
  start(): void;
  /** Runs a round now, or as soon as the present one has ended. */
  runSoon(): void;
  /** Resolves once the present round has ended. */
  stop(): Promise<void>;
}

interface TaskOptions {
  /** Given to `onError` as `during`. */
  name: string;
  /** The pause after each round. */
  intervalMs: number;
  /** Resolves with `true` where work is left, to run again without the pause. */
  runRound(): Promise<boolean> | Promise<void>;
}

/** A round that throws is reported, and the task goes on. */
export function createPeriodicTask(
  { clock, hooks }: Runtime,
  { name, intervalMs, runRound }: TaskOptions,
): PeriodicTask {
  let started = false;
  let roundRequested = false;
  let currentRound: Promise<void> | undefined;
  let cancelTimer: (() => void) | undefined;

  function scheduleRound(ms: number): void {
    cancelTimer?.();
    if (started) cancelTimer = clock.after(ms, beginRound);
  }

  function beginRound(): void {
    roundRequested = false;
    currentRound = runRound()
      .catch((error: unknown) => hooks.onError(error, { during: name }))
      .then((workIsLeft) => {
        currentRound = undefined;
        scheduleRound(workIsLeft === true || roundRequested ? 0 : intervalMs);
      });
  }

  return {
    start() {
      if (started) return;
      started = true;
      scheduleRound(0);
    },
    runSoon() {
      if (!currentRound && !roundRequested) scheduleRound(0);
      roundRequested = true;
    },
    async stop() {
      started = false;
      cancelTimer?.();
      await currentRound;
    },
  };
}
