import { backoff, type Clock } from "../../../shared/bus/clock.ts";
import { byteLength } from "../../../shared/bus/json.ts";
import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import type { Refusal, Watched } from "../../../shared/bus/protocol/wire.ts";

/** The other half is ample for the rest of a poll. */
const MOST_BYTES = LIMITS.requestBytes / 2;
/** Less than a hold, so that the poll after the next hold asks for everything again. */
const NARROWED_MS = 20_000;
const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 10_000;

/** Which queries a poll may carry. It carries fewer for a while, after one was refused for what it asked. */
export interface PollLimits {
  /** The leading ones that fit, but for those that are set aside. */
  take(watched: Watched[]): Watched[];
  /**
   * Halves the next poll. A query that is twice refused by itself is set aside, so that the others go on.
   * Gives how long to wait before that poll, which grows with each further query that is set aside.
   */
  onRefused(watched: Watched[], refusal: Refusal): number;
  onReply(): void;
  /** Why some query is set aside, if one is. */
  refusal(): Refusal | undefined;
}

export function createPollLimits(clock: Clock): PollLimits {
  const setAside = new Set<string>();
  let most: number = LIMITS.queriesPerRequest;
  let refusedAlone: string | undefined;
  let lastRefusal: Refusal | undefined;
  let cancelWidening: (() => void) | undefined;

  function widen(): void {
    most = LIMITS.queriesPerRequest;
    setAside.clear();
  }

  return {
    take(watched) {
      let bytes = 0;
      const allowed = watched.filter(({ key }) => !setAside.has(key)).slice(0, most);
      return allowed.filter((one) => {
        bytes += byteLength(JSON.stringify(one));
        return bytes <= MOST_BYTES;
      });
    },
    onRefused(watched, refusal) {
      const [first, second] = watched;
      const alone = second ? undefined : first?.key;
      const isCulprit = alone !== undefined && alone === refusedAlone;
      refusedAlone = isCulprit ? undefined : alone;
      most = isCulprit ? LIMITS.queriesPerRequest : Math.ceil(watched.length / 2);
      cancelWidening?.();
      cancelWidening = clock.after(NARROWED_MS, widen);
      if (!isCulprit) return 0;
      setAside.add(alone);
      lastRefusal = refusal;
      return setAside.size === 1 ? 0 : backoff(setAside.size, FIRST_PAUSE_MS, LONGEST_PAUSE_MS, 1);
    },
    onReply() {
      refusedAlone = undefined;
      if (setAside.size === 0) lastRefusal = undefined;
    },
    refusal: () => lastRefusal,
  };
}
