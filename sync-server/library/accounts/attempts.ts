import type { IncomingMessage } from "node:http";
import type { Context } from "hono";
import { HttpError } from "./http-error.ts";

/**
 * Allows each key so many attempts in a window of time, on this node.
 *
 * `rate-limiter-flexible` counts the same way, but by the wall clock and with a timer for each key,
 * and strangers choose these keys. Here a change of the clock ends no window, and there is no timer.
 */
export class Attempts {
  readonly #most: number;
  readonly #windowMs: number;
  readonly #now: () => number;
  /** Oldest window first. */
  readonly #windows = new Map<string, { count: number; endsAt: number }>();

  constructor(most: number, windowMs: number, now = (): number => performance.now()) {
    this.#most = most;
    this.#windowMs = windowMs;
    this.#now = now;
  }

  /** Throws a 429 once the key has used its attempts. */
  count(key: string): void {
    if (this.allows(key)) return;
    const seconds = Math.ceil(((this.#windows.get(key)?.endsAt ?? 0) - this.#now()) / 1000);
    const wait = seconds > 60 ? `${Math.ceil(seconds / 60)} minutes` : "a minute";
    const reason = `Too many attempts: the limit is ${this.#most}. Try again in ${wait}.`;
    throw new HttpError(429, { code: "too-many-attempts", reason }, { "retry-after": `${seconds}` });
  }

  /** Counts an attempt, and says whether it is within the limit. */
  allows(key: string): boolean {
    const now = this.#now();
    for (const [old, { endsAt }] of this.#windows) {
      if (endsAt > now) break;
      this.#windows.delete(old);
    }
    const window = this.#windows.get(key) ?? { count: 0, endsAt: now + this.#windowMs };
    this.#windows.set(key, window);
    return ++window.count <= this.#most;
  }

  clear(key: string): void {
    this.#windows.delete(key);
  }
}

const PRIVATE_ADDRESS = /^(::ffff:)?(127\.|10\.|192\.168\.|172\.(1[6-9]|2\d|3[01])\.)|^(::1$|f[cd])/;

/** Behind a reverse proxy, it is the last address that the proxy forwards: any before it could be forged. */
export function callerAddress({ env, req }: Context, hasPublicUrl: boolean): string {
  const peer = (env as { incoming?: IncomingMessage } | undefined)?.incoming?.socket.remoteAddress ?? "";
  const forwarded = req.header("x-forwarded-for")?.split(",").at(-1)?.trim();
  return hasPublicUrl && forwarded && PRIVATE_ADDRESS.test(peer) ? forwarded : peer;
}
