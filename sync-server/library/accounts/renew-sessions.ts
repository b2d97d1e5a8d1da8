import type { MiddlewareHandler } from "hono";
import type { Accounts } from "./accounts.ts";

/**
 * Makes use renew a session and its cookie, since a tab that stays open may make no request but the bus's.
 * It runs after the reply, so that a held poll cannot bring back the cookie of a session that has ended.
 */
export function renewSessions(accounts: Accounts, onError: (error: unknown) => void): MiddlewareHandler {
  return async (context, next) => {
    await next();
    if (!context.res.ok) return;
    try {
      for (const cookie of await accounts.renewIfDue(context.req.raw)) {
        context.header("set-cookie", cookie, { append: true });
      }
    } catch (error) {
      // The reply may tell of work that is committed, and a later request renews the session.
      onError(error);
    }
  };
}
