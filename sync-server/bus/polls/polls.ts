import { DEFAULT_MAX_FILE_BYTES, LIMITS } from "../../../shared/bus/protocol/limits.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { encodeReply } from "./encode-reply.ts";
import { Hold } from "./hold.ts";
import { createFindingsWaiter, type Poll } from "./wait-for-findings.ts";

/**
 * A poll that its client has replaced ends after this long. Not at once, since two copies of one browser
 * profile are one client, and would end each other's polls in a tight loop.
 */
const REPLACED_HOLD_MS = 1000;

/** Calls `listener` if the client hangs up, or has already. It may also be called after the answer. */
export type OnHangUp = (listener: () => void) => void;

/** The polls that this node holds. */
export interface Polls {
  /** Holds the poll until there is something to tell, and resolves with the reply as JSON. */
  answer(poll: Poll, onHangUp: OnHangUp): Promise<string>;
  count(): number;
  /** Whether a poll of this client would take its user past `pollsPerUser`. */
  isPastLimit(user: string, client: string): boolean;
  /** Answers the held polls of these clients now. */
  end(clients: readonly string[]): void;
  /** Answers the held polls, and holds no more. */
  close(): void;
}

export function createPolls(runtime: Runtime): Polls {
  const waitForFindings = createFindingsWaiter(runtime);
  const holds = new Set<Hold>();
  // Only a client's latest poll counts. A gateway may not pass on that the client has hung up on its last.
  const latestByClient = new Map<string, Hold>();
  const countsByUser = new Map<string, number>();
  const { maxBytes } = runtime.fileLimits;
  const maxFileBytes = maxBytes === DEFAULT_MAX_FILE_BYTES ? undefined : maxBytes;
  let closed = false;

  const countFor = (user: string): number => countsByUser.get(user) ?? 0;

  function addToCount(user: string, difference: 1 | -1): void {
    const count = countFor(user) + difference;
    if (count) countsByUser.set(user, count);
    else countsByUser.delete(user);
  }

  return {
    async answer(poll, onHangUp) {
      const { holdMs, nonce, client } = poll.request;
      const user = poll.caller.user.id;
      const hold = new Hold(runtime, closed ? 0 : Math.min(holdMs, LIMITS.holdMs));
      holds.add(hold);
      const replaced = latestByClient.get(client);
      latestByClient.set(client, hold);
      if (replaced) replaced.endWithin(REPLACED_HOLD_MS);
      else addToCount(user, 1);
      onHangUp(hold.abandon.bind(hold));
      try {
        const { updates, restored, outcomes, access, snapshot } = await waitForFindings(poll, hold);
        return encodeReply({
          nonce,
          now: runtime.clock.now(),
          restored,
          outcomes,
          access,
          maxFileBytes,
          snapshot,
          streams: updates,
        });
      } finally {
        hold.release();
        holds.delete(hold);
        if (latestByClient.get(client) === hold) {
          latestByClient.delete(client);
          addToCount(user, -1);
        }
      }
    },
    count: () => holds.size,
    isPastLimit: (user, client) =>
      !latestByClient.has(client) && countFor(user) >= runtime.settings.pollsPerUser,
    end(clients) {
      for (const client of clients) latestByClient.get(client)?.end();
    },
    close() {
      closed = true;
      for (const hold of holds) hold.end();
    },
  };
}
