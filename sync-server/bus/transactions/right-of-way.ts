// Where many transactions write the same rows, one that is tried again keeps losing to those that have just begun,
// until it has no tries left. So while one that has lost several times is under way, new ones wait for a moment.
import type { Clock } from "../../../shared/bus/clock.ts";
import { TURN_MS } from "./turns.ts";

export interface RightOfWay {
  /** Gives the function that gives it up. Several may have it at once. */
  take(): () => void;
  /** Until nobody has it, but for no longer than a turn, since whoever has it may be slow. */
  wait(): Promise<void> | undefined;
}

export function createRightOfWay(clock: Clock): RightOfWay {
  let holders = 0;
  const waiting = new Set<() => void>();

  return {
    take() {
      holders++;
      return () => {
        if (--holders === 0) for (const goOn of waiting) goOn();
      };
    },
    wait() {
      if (holders === 0) return undefined;
      return new Promise((resolve) => {
        function goOn(): void {
          waiting.delete(goOn);
          cancelTimer();
          resolve();
        }
        const cancelTimer = clock.after(TURN_MS, goOn);
        waiting.add(goOn);
      });
    },
  };
}
