import type { MiddlewareHandler } from "hono";
import { secureHeaders } from "hono/secure-headers";
import { HttpError } from "../accounts/http-error.ts";

const SELF = ["'self'"];
const NONE = ["'none'"];

export function securityHeaders(publicUrl: string | undefined): MiddlewareHandler {
  return secureHeaders({
    contentSecurityPolicy: {
      defaultSrc: SELF,
      // The barcode decoder is WebAssembly. This allows compiling it, and not `eval`.
      scriptSrc: [...SELF, "'wasm-unsafe-eval'"],
      imgSrc: [...SELF, "data:", "blob:"],
      objectSrc: NONE,
      baseUri: NONE,
      frameAncestors: NONE,
      formAction: SELF,
    },
    permissionsPolicy: { camera: ["self"], microphone: [], geolocation: [] },
    strictTransportSecurity: publicUrl?.startsWith("https:") ? "max-age=15552000" : false,
    referrerPolicy: "same-origin",
    xFrameOptions: "DENY",
  });
}

function isOwnPage(request: Request, publicUrl: string | undefined): boolean {
  const [site, origin] = [request.headers.get("sec-fetch-site"), request.headers.get("origin")];
  if (site !== null) return site === "same-origin";
  // Browsers send no `Sec-Fetch-Site` over plain HTTP. With no `Origin` either, it is not a browser.
  const { host } = new URL(request.url);
  return origin === null || [publicUrl, `http://${host}`, `https://${host}`].includes(origin);
}

/** Refuses a change that another site's page asks for with the user's cookies. */
export function ownPagesOnly(publicUrl: string | undefined): MiddlewareHandler {
  return async ({ req }, next) => {
    if (!["GET", "HEAD"].includes(req.method) && !isOwnPage(req.raw, publicUrl)) {
      throw new HttpError(403, {
        code: "wrong-origin",
        reason: "The request came from a page of another origin.",
      });
    }
    await next();
  };
}
