import type { Clock } from "../../../shared/bus/clock.ts";

/** A file on its way is asked about again soon, and then less and less often. */
const FIRST_WAIT_MS = 500;
const LONGEST_WAIT_MS = 10_000;
/** For any other file on screen. */
const USUAL_WAIT_MS = 60_000;

/** In each round, the server is asked once about every file on screen. */
export interface Rounds {
  /** By id, what came of this round's question. A `postponed` file had no answer, or no room for it. */
  readonly asked: Map<string, "answered" | "postponed">;
  /** Has the next round begin after a wait, unless it is due sooner already. */
  planNext(screen: { hasFileOnItsWay: boolean }): void;
  beginNext(): void;
}

export function createRounds(clock: Clock, onBegin: () => void): Rounds {
  const asked: Rounds["asked"] = new Map();
  let planned: { ms: number; cancel(): void } | undefined;
  let waitMs = FIRST_WAIT_MS;

  function beginNext(): void {
    planned?.cancel();
    planned = undefined;
    asked.clear();
  }

  return {
    asked,
    beginNext,
    planNext({ hasFileOnItsWay }) {
      if (!hasFileOnItsWay) waitMs = FIRST_WAIT_MS;
      const ms = hasFileOnItsWay ? waitMs : USUAL_WAIT_MS;
      if (planned && planned.ms <= ms) return;
      planned?.cancel();
      const cancel = clock.after(ms, () => {
        waitMs = Math.min(waitMs * 2, LONGEST_WAIT_MS);
        beginNext();
        onBegin();
      });
      planned = { ms, cancel };
    },
  };
}
