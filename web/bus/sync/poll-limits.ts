import type { Clock } from "../../../shared/bus/clock.ts";
import { byteLength } from "../../../shared/bus/json.ts";
import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import type { Refusal, Watched } from "../../../shared/bus/protocol/wire.ts";

/** The other half is ample for the rest of a poll. */
const MOST_BYTES = LIMITS.requestBytes / 2;
/** Less than a hold, so that the poll after the next hold asks for more again. */
const NARROWED_MS = 20_000;

/** Which queries a poll may carry. It carries fewer for a while, after one was refused for what it asked. */
export interface PollLimits {
  /** The leading ones that fit, but for those that are set aside. */
  take(watched: Watched[]): Watched[];
  /** Narrows the next poll. A query that is twice refused by itself is set aside, so that the others go on. */
  onRefused(watched: Watched[], refusal: Refusal): void;
  /** `onScreen` has the keys that the poll left out too. */
  onReply(watched: Watched[], onScreen: Pick<ReadonlySet<string>, "has">): void;
  /** Why some query is set aside, if one is. */
  refusal(): Refusal | undefined;
}

export function createPollLimits(clock: Clock): PollLimits {
  /** In the order in which they are tried again. */
  const setAside = new Set<string>();
  /** The one of them that the next poll carries. Trying all at once would take a new search for the culprits. */
  let onTrial: string | undefined;
  let most: number = LIMITS.queriesPerRequest;
  let refusedAlone: string | undefined;
  let lastRefusal: Refusal | undefined;
  let cancelWidening: (() => void) | undefined;

  const carriesTrial = (watched: Watched[]): boolean => watched.some(({ key }) => key === onTrial);

  function widen(): void {
    most = LIMITS.queriesPerRequest;
    [onTrial] = setAside;
  }

  function putAside(key: string, refusal: Refusal): void {
    // To the back of the line, if it was in it.
    setAside.delete(key);
    setAside.add(key);
    lastRefusal = refusal;
    onTrial = refusedAlone = undefined;
    most = LIMITS.queriesPerRequest;
  }

  return {
    take(watched) {
      let bytes = 0;
      const allowed = watched.filter(({ key }) => key === onTrial || !setAside.has(key)).slice(0, most);
      return allowed.filter((one) => {
        bytes += byteLength(JSON.stringify(one));
        return bytes <= MOST_BYTES;
      });
    },
    onRefused(watched, refusal) {
      cancelWidening?.();
      cancelWidening = clock.after(NARROWED_MS, widen);
      const [first, second] = watched;
      const alone = second ? undefined : first?.key;
      if (onTrial && carriesTrial(watched)) return putAside(onTrial, refusal);
      if (alone && alone === refusedAlone) return putAside(alone, refusal);
      refusedAlone = alone;
      // Where culprits are many, the next query that has had no answer is likely one too. Halving would be slower.
      most = setAside.size > 1 && !first?.cursor ? 1 : Math.ceil(watched.length / 2);
    },
    onReply(watched, onScreen) {
      refusedAlone = undefined;
      // What was mended for it, or has left the screen with it, may include the others.
      if (onTrial && (carriesTrial(watched) || !onScreen.has(onTrial))) {
        setAside.clear();
        onTrial = lastRefusal = undefined;
      }
    },
    refusal: () => lastRefusal,
  };
}
