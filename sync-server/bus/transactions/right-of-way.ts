// Where many transactions write the same rows, one that is tried again keeps losing to those that have just begun,
// until it has no tries left. So while one that has lost several times is under way, new ones wait for a moment,
// and such losers take turns.
import type { Clock } from "../../../shared/bus/clock.ts";
import { createKeyedLock } from "./keyed-lock.ts";
import { TURN_MS } from "./turns.ts";

export interface RightOfWay {
  /** Gives the function that gives it up. Several may have it at once. */
  take(): () => void;
  /** Runs a holder's try after those of earlier holders. It waits for each for no longer than a turn. */
  inTurn<T>(run: () => Promise<T>): Promise<T>;
  /** Until nobody has it, but for no longer than a turn, since whoever has it may be slow. */
  wait(): Promise<void> | undefined;
}

export function createRightOfWay(clock: Clock): RightOfWay {
  let holders = 0;
  const waitForTurn = createKeyedLock();
  const waiting = new Set<() => void>();

  return {
    take() {
      holders++;
      return () => {
        if (--holders === 0) for (const goOn of waiting) goOn();
      };
    },
    async inTurn(run) {
      const endTurn = await waitForTurn(["holders"]);
      const cancelTimer = clock.after(TURN_MS, endTurn);
      try {
        return await run();
      } finally {
        cancelTimer();
        endTurn();
      }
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
