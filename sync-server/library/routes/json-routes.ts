import type { Context, Hono } from "hono";
import { bodyLimit } from "hono/body-limit";
import * as v from "valibot";
import type { Route } from "../../../shared/library/route.ts";
import { HttpError } from "../accounts/http-error.ts";

const BODY_BYTES = 16_384;

const limitBody = bodyLimit({
  maxSize: BODY_BYTES,
  onError() {
    throw new HttpError(413, {
      code: "too-large",
      reason: `This request may have at most ${BODY_BYTES} bytes.`,
    });
  },
});

async function readBody<Body>({ req }: Context, schema: v.GenericSchema<unknown, Body>): Promise<Body> {
  if (!/^application\/json\s*(;|$)/i.test(req.header("content-type") ?? "")) {
    throw new HttpError(415, {
      code: "not-json",
      reason: "The request's Content-Type must be application/json.",
    });
  }
  const body: unknown = await req.json().catch(() => undefined);
  if (typeof body !== "object" || body === null || Array.isArray(body)) {
    throw new HttpError(400, { code: "malformed", reason: "The request's body must be a JSON object." });
  }
  const result = v.safeParse(schema, body, { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  const field = v.getDotPath(issue) ?? undefined;
  const reason = issue.input === undefined ? `The request has no ${field}.` : issue.message;
  throw new HttpError(400, { code: "invalid", reason, field });
}

/** Serves a declared route, with its body validated. */
export function serveRoute<Body, Answer>(
  app: Hono,
  route: Route<Body, Answer>,
  handle: (body: Body, context: Context) => Promise<NoInfer<Answer>>,
): void {
  app.on(route.method, route.path, limitBody, async (context) => {
    const body = route.body && (await readBody(context, route.body));
    return context.json((await handle(body as Body, context)) as object);
  });
  app.all(route.path, () => {
    const reason = `${route.path} takes ${route.method} requests only.`;
    throw new HttpError(405, { code: "wrong-method", reason }, { allow: route.method });
  });
}
