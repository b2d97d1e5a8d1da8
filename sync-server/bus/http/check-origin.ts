import { RefusedRequest } from "./refused-request.ts";

function isFromAllowedOrigin(request: Request, allowed: readonly string[]): boolean {
  const { headers } = request;
  const origin = headers.get("origin");
  // A page cannot forge `Sec-Fetch-Site`, and it stays right behind a proxy that rewrites `Host`.
  const site = headers.get("sec-fetch-site");
  if (site === "same-origin") return true;
  // A request with neither header is not from a browser.
  if (origin === null) return site === null;
  if (allowed.includes(origin)) return true;
  if (site !== null) return false;
  // Browsers send no `Sec-Fetch-Site` over plain HTTP, and old ones never do.
  const host = headers.get("host") ?? new URL(request.url).host;
  return origin === `https://${host}` || origin === `http://${host}`;
}

/** Refuses a request that another site's page made with the user's cookies. */
export function checkOrigin(request: Request, allowed: readonly string[]): void {
  if (isFromAllowedOrigin(request, allowed)) return;
  throw new RefusedRequest("wrong-origin", "The request came from a page of another origin.");
}
