import { systemClock } from "../../../shared/bus/clock.ts";
import { DEFAULT_NAME } from "../back-end.ts";
import { openTokenStore, type StoredTokens, type Tokens } from "./token-store.ts";

export interface BearerTokensOptions {
  /**
   * Trades the tokens for new ones, after a 401. Give `null` where the sign-in has ended. Throw where the server
   * could not say, and it is tried again. `signal` aborts after 30 s.
   */
  refresh(tokens: Tokens, context: { signal: AbortSignal }): Promise<Tokens | null>;
  /** Keeps these tokens apart from others on the same origin. */
  name?: string;
}

export interface BearerTokens {
  /** Adds the access token. After a 401 it refreshes that, and makes the request once more. */
  fetch(url: string, init?: RequestInit): Promise<Response>;
  /** Stores the tokens for every tab and the worker. Call it after a sign-in, and with `null` after a sign-out. */
  set(tokens: Tokens | null): Promise<void>;
}

const REFRESH_MS = 30_000;

/** By lock, the last turn that this page or worker has queued. */
const lastTurns = new Map<string, Promise<unknown>>();

/** The browser frees a Web Lock when its holder is killed. Plain HTTP has none, and no worker either. */
async function inTurn(lock: string, work: () => Promise<void>): Promise<void> {
  if (navigator.locks) return navigator.locks.request(lock, work);
  const turn = Promise.allSettled([lastTurns.get(lock)]).then(work);
  lastTurns.set(lock, turn);
  return turn;
}

/** Rejects at the deadline, so that others get a turn. Work that ignores the signal still runs to its end. */
function withDeadline(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
  const deadline = new AbortController();
  const cancelDeadline = systemClock.after(REFRESH_MS, () => deadline.abort());
  const { signal } = deadline;
  return new Promise<void>((resolve, reject) => {
    signal.addEventListener("abort", () => reject(new Error("The token refresh took too long.")));
    work(signal).then(resolve, reject);
  }).finally(cancelDeadline);
}

/** Copies just the two fields. IndexedDB cannot store the Proxy that Vue or Svelte may have put around them. */
function checked(tokens: Tokens): Tokens {
  const { access, refresh } = tokens ?? {};
  if (access && typeof access === "string") return { access, refresh };
  throw new TypeError("Tokens must be { access, refresh }, with a text as access, or null.");
}

function fetchWith(tokens: Tokens | undefined, url: string, init: RequestInit): Promise<Response> {
  const headers = new Headers(init.headers);
  if (tokens) headers.set("authorization", `Bearer ${tokens.access}`);
  return fetch(url, { ...init, headers });
}

/**
 * Keeps a sign-in's tokens, and refreshes them one at a time across the worker and all tabs. A refresh token that
 * rotates is then used once.
 *
 * @example
 * export const tokens = bearerTokens({ refresh: ({ refresh }) => tradeAtYourServer(refresh) });
 * createClient({ messages, fetch: tokens.fetch });
 * startWorker({ fetch: tokens.fetch });
 */
export function bearerTokens({ refresh, name = "" }: BearerTokensOptions): BearerTokens {
  const database = `${DEFAULT_NAME}-tokens/${name}`;
  const store = openTokenStore(database);

  /** `signal` is not the request's: giving up on a refresh could lose the only good token. */
  async function replace(refused: StoredTokens, signal: AbortSignal): Promise<void> {
    const { signIn, refreshes } = refused;
    const isRefused = (stored: StoredTokens | undefined): boolean =>
      stored?.signIn === signIn && stored.refreshes === refreshes;
    // Whoever had the turn before may have done it.
    if (!isRefused(await store.read())) return;
    const given = await refresh(checked(refused), { signal });
    const fresh = given === null ? undefined : checked(given);
    // A server that does not rotate its refresh token may not repeat it.
    const next = fresh && {
      ...fresh,
      refresh: fresh.refresh ?? refused.refresh,
      signIn,
      refreshes: refreshes + 1,
    };
    // A sign-in or a sign-out meanwhile stands.
    await store.change((stored) => (isRefused(stored) ? next : stored));
  }

  return {
    async fetch(url, init = {}) {
      const used = await store.read();
      const response = await fetchWith(used, url, init);
      if (response.status !== 401 || !used) return response;
      await inTurn(database, () => withDeadline((signal) => replace(used, signal)));
      const current = await store.read();
      // A request is never made again under another sign-in.
      if (current?.signIn !== used.signIn) return response;
      response.body?.cancel().catch(() => {});
      return fetchWith(current, url, init);
    },
    async set(tokens) {
      const next = tokens === null ? undefined : { ...checked(tokens), signIn: Math.random(), refreshes: 0 };
      await store.change(() => next);
    },
  };
}
