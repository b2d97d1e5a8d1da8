import type { Clock } from "../../../shared/bus/clock.ts";
import { RefusedRequest } from "./refused-request.ts";

const BURST_SECONDS = 10;

interface Bucket {
  tokens: number;
  refilledAt: number;
}

/** A token bucket for each user. Gives the function that takes a token, and throws when there is none. */
export function createRateLimit(clock: Clock, perSecond: number): (user: string) => void {
  const capacity = perSecond * BURST_SECONDS;
  // A bucket that is left alone for `BURST_SECONDS` is full again, and need not be remembered. So buckets are
  // kept for two such periods, and the older period's are dropped together, with no timer and no scan.
  let thisPeriod = new Map<string, Bucket>();
  let lastPeriod = thisPeriod;
  let periodStart = clock.now();

  return (user) => {
    const now = clock.now();
    if (Math.abs(now - periodStart) > BURST_SECONDS * 1000) {
      lastPeriod = thisPeriod;
      thisPeriod = new Map();
      periodStart = now;
    }
    const bucket = thisPeriod.get(user) ?? lastPeriod.get(user) ?? { tokens: capacity, refilledAt: now };
    thisPeriod.set(user, bucket);
    const earned = (Math.max(0, now - bucket.refilledAt) * perSecond) / 1000;
    bucket.tokens = Math.min(capacity, bucket.tokens + earned);
    bucket.refilledAt = now;
    if (bucket.tokens < 1) {
      const reason = `A user may make ${perSecond} requests a second.`;
      throw new RefusedRequest("too-many-requests", reason, { retryAfterSeconds: 1 });
    }
    bucket.tokens--;
  };
}
