import { type Context, Hono } from "hono";
import { PUSH_ROUTES as ROUTES } from "../../../shared/library/push-routes.ts";
import type { AuthSession } from "../accounts/auth.ts";
import { HttpError } from "../accounts/http-error.ts";
import { cancelRefusal } from "../features/push/push-queue.ts";
import {
  areKeysSound,
  findDevice,
  subscribe,
  subscriptionIdOf,
  unsubscribe,
} from "../features/push/subscriptions.ts";
import { serveRoute } from "./json-routes.ts";
import type { ServedLibrary } from "./served-library.ts";

const signedOut = (): HttpError => new HttpError(401, { code: "signed-out", reason: "Sign in to go on." });

/** Each acts on the subscription of the session that calls it, and can reach no other. */
export function pushRoutes({ db, server, accounts, push }: ServedLibrary): Hono {
  const app = new Hono();

  async function requireSession({ req }: Context): Promise<AuthSession> {
    await accounts.require(req.raw, "own/notices");
    const { value: session } = await accounts.auth.findSession(req.raw, { prolong: false });
    if (!session) throw signedOut();
    return session;
  }

  serveRoute(app, ROUTES.check, async ({ endpoint }, context) => {
    const session = await requireSession(context);
    return {
      publicKey: (await push?.client.publicKey()) ?? null,
      device: endpoint ? await findDevice(db, session, endpoint) : null,
    };
  });

  serveRoute(app, ROUTES.subscribe, async ({ user, subscription }, context) => {
    const session = await requireSession(context);
    if (session.userId !== user) throw signedOut();
    if (!push?.client.mayPostTo(subscription.endpoint)) {
      const reason = "The library does not send to this browser's push service. Try another browser.";
      throw new HttpError(400, { code: "unknown-push-service", reason, field: "subscription.endpoint" });
    }
    if (!areKeysSound(subscription.keys)) {
      const reason = "The keys must be a P-256 public key and a secret of 16 bytes, in base64url.";
      throw new HttpError(400, { code: "invalid", reason, field: "subscription.keys" });
    }
    if (!(await server.transact((work) => subscribe(work, session, subscription)))) throw signedOut();
    return { id: subscriptionIdOf(session) };
  });

  serveRoute(app, ROUTES.unsubscribe, async (_body, context) => {
    const id = subscriptionIdOf(await requireSession(context));
    await server.transact((work) => unsubscribe(work, id));
    return {};
  });

  serveRoute(app, ROUTES.seen, async (_body, context) => {
    const id = subscriptionIdOf(await requireSession(context));
    await server.transact((work) => cancelRefusal(work, id));
    return {};
  });

  return app;
}
