/** Time, injected so that a test can move it. */
export interface Clock {
  /** Milliseconds since 1970. It may jump, so no order and no retry depends on it. */
  now(): number;
  /** Runs `action` once after `ms`. Returns a function that cancels it. */
  after(ms: number, action: () => void): () => void;
}

export const systemClock: Clock = {
  now: () => Date.now(),
  after(ms, action) {
    const timer = setTimeout(action, ms);
    return () => clearTimeout(timer);
  },
};
