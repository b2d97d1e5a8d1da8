// A proxy with a sign-in of its own redirects every request once that has run out. An app that opens from its
// worker's cache would never show that sign-in, so while the bus is redirected, pages come from the network.
import { systemClock } from "../../../shared/bus/clock.ts";
import { DEFAULT_NAME } from "../back-end.ts";
import type { DebugLog } from "../debug-log.ts";
import { isRedirect } from "../sync/read-answer.ts";
import type { Fetch } from "../sync/transport.ts";

/**
 * An empty cache of this name marks that the bus is being redirected. It has to outlast the worker, which the
 * browser stops while the user signs in: the way back from a sign-in must reach the proxy too.
 */
const MARK = `${DEFAULT_NAME}-redirected`;
const DEADLINE_MS = 10_000;

/** What this worker last stored, so that most answers cost no write. */
let isMarked: boolean | undefined;
/** Each bus that is being redirected, by its `fetch`. Another bus that gets through must not clear the mark. */
const redirected = new Set<Fetch>();

async function setMark(next: boolean): Promise<void> {
  if (next === isMarked) return;
  isMarked = next;
  await (next ? caches.open(MARK) : caches.delete(MARK));
}

/** Gives a `fetch` that keeps the mark up to date. */
export function watchForRedirects(fetch: Fetch, log: DebugLog): Fetch {
  return async (url, init) => {
    const response = await fetch(url, init);
    // An error shows nothing either way: some proxies redirect only pages, and refuse other requests.
    if (response.ok || isRedirect(response)) {
      if (response.ok) redirected.delete(fetch);
      else redirected.add(fetch);
      setMark(redirected.size > 0).catch((error) => log("The browser's cache cannot be written.", error));
    }
    return response;
  };
}

/** The bus makes no requests while nobody is signed in to the app, so each page load looks for itself too. */
async function probe(): Promise<void> {
  const signal = AbortSignal.timeout(DEADLINE_MS);
  if (isRedirect(await fetch("/", { method: "HEAD", redirect: "manual", signal }))) await setMark(true);
}

/**
 * Lets a page load reach the sign-in of a proxy in front of the server. Gives the network's answer while the
 * bus's requests are being redirected. Otherwise it gives `undefined` at once, and the cached app should open.
 *
 * @example
 * registerRoute(new NavigationRoute(async (route) => (await fetchProxySignIn(route.request)) ?? app(route)));
 */
export async function fetchProxySignIn(request: Request): Promise<Response | undefined> {
  if (request.mode !== "navigate") return undefined;
  if (!(await caches.has(MARK))) {
    // It fails offline, which says nothing of a proxy.
    probe().catch(() => {});
    return undefined;
  }
  const response = await new Promise<Response | undefined>((resolve) => {
    systemClock.after(DEADLINE_MS, () => resolve(undefined));
    fetch(request).then(resolve, () => resolve(undefined));
  });
  if (response && response.status < 500) return response;
  // The proxy is out of reach, so the next start does not wait for it.
  await setMark(false);
  return undefined;
}
