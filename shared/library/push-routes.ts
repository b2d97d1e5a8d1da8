import * as v from "valibot";
import { post } from "./route.ts";

export type PushKind = "hold-ready" | "due-soon" | "overdue" | "refused";

/** What the server encrypts for a device. An old worker shows a new server's, so fields are only ever added. */
export interface PushMessage {
  /** The member whom it is for. The worker shows it to nobody else. */
  user: string;
  /** A notification takes the place of the last one of its kind. */
  kind: PushKind;
  title: string;
  body: string;
  /** The screen that a tap opens. */
  path: string;
}

export interface PushStanding {
  /** The server's key, in base64url. `null` where it posts to no push service, as in a demo. */
  publicKey: string | null;
  /** `null` unless this session is subscribed with the endpoint that was given. */
  device: { id: string; isLinked: boolean } | null;
}

const text = (what: string, most: number): v.GenericSchema<string> =>
  v.pipe(v.string(`The ${what} must be text.`), v.maxLength(most, `The ${what} is too long.`));

/** Short enough for PostgreSQL to index. Those of real services take a few hundred characters. */
const Endpoint = v.pipe(text("endpoint", 2000), v.regex(/^[!-~]+$/, "The endpoint must be an address."));

/** As `PushSubscription.toJSON()` gives it. */
const Subscription = v.object(
  {
    endpoint: Endpoint,
    keys: v.object({ p256dh: text("key", 100), auth: text("secret", 100) }, "The keys must be an object."),
  },
  "The subscription must be an object.",
);
export type Subscription = v.InferOutput<typeof Subscription>;

// These are routes, not commands: they need the session, and an endpoint must not reach the error queue.
export const PUSH_ROUTES = {
  check: post<PushStanding>("/api/push/check")(v.object({ endpoint: v.optional(Endpoint) })),
  /** `user` is whom the device means, in case its cookie has become someone else's. */
  subscribe: post<{ id: string }>("/api/push/subscribe")(
    v.object({ user: text("user", 200), subscription: Subscription }),
  ),
  unsubscribe: post("/api/push/unsubscribe")(v.object({})),
  /** The device has had its refused changes on screen. */
  seen: post("/api/push/seen")(v.object({})),
};
