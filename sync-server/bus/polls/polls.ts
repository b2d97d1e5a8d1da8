import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import type { Reply } from "../../../shared/bus/protocol/wire.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { Hold } from "./hold.ts";
import { createFindingsWaiter, type Poll } from "./wait-for-findings.ts";

/** Calls `listener` if the client hangs up, or has already. It may also be called after the answer. */
export type OnHangUp = (listener: () => void) => void;

/** The polls that this node holds. */
export interface Polls {
  /** Holds the poll until there is something to tell, and resolves with the reply as JSON. */
  answer(poll: Poll, onHangUp: OnHangUp): Promise<string>;
  count(): number;
  countFor(user: string): number;
  /** Answers the held polls, and holds no more. */
  close(): void;
}

export function createPolls(runtime: Runtime): Polls {
  const waitForFindings = createFindingsWaiter(runtime);
  const holds = new Set<Hold>();
  const countsByUser = new Map<string, number>();
  let closed = false;

  const countFor = (user: string): number => countsByUser.get(user) ?? 0;

  function addToCount(user: string, difference: 1 | -1): void {
    const count = countFor(user) + difference;
    if (count) countsByUser.set(user, count);
    else countsByUser.delete(user);
  }

  return {
    async answer(poll, onHangUp) {
      const { holdMs, nonce } = poll.request;
      const user = poll.caller.user.id;
      const hold = new Hold(runtime, closed ? 0 : Math.min(holdMs, LIMITS.holdMs));
      holds.add(hold);
      addToCount(user, 1);
      onHangUp(hold.abandon.bind(hold));
      try {
        const { updates, restored, outcomes, snapshot } = await waitForFindings(poll, hold);
        const reply: Reply = { nonce, now: runtime.clock.now(), restored, outcomes, snapshot };
        // The updates are JSON already, so they are spliced in before the closing brace.
        return `${JSON.stringify(reply).slice(0, -1)},"streams":[${updates.join(",")}]}`;
      } finally {
        hold.release();
        holds.delete(hold);
        addToCount(user, -1);
      }
    },
    count: () => holds.size,
    countFor,
    close() {
      closed = true;
      for (const hold of holds) hold.end();
    },
  };
}
