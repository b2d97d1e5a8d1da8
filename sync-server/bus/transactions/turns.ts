// A transaction takes on more work only while its turn lasts. On SQLite everyone else waits for it, so they
// wait for one slow handler, and not for all the work that is queued behind that one.
import type { Clock } from "../../../shared/bus/clock.ts";

export const TURN_MS = 100;
/** Long enough for a waiting request to take all its steps: sign-in, registration, commit and answers. */
const GIVE_WAY_MS = 20;

/** Gives the function that tells whether the turn is over. */
export function beginTurn(clock: Clock, ms = TURN_MS): () => boolean {
  const start = clock.now();
  return () => clock.now() - start >= ms;
}

/** Lets others go first, before more work that has just used up a turn. */
export function giveWay(clock: Clock): Promise<void> {
  return new Promise((resume) => clock.after(GIVE_WAY_MS, resume));
}
