import * as v from "valibot";
import type { Route, RouteError } from "../../../../shared/library/route.ts";

const DEADLINE_MS = 30_000;

/** Its message is fit to show. The code `unreachable` means that the library did not answer. */
export class CallError extends Error {
  override name = "CallError";
  readonly code: string;
  readonly field: string | undefined;

  constructor({ code, reason, field }: RouteError["error"]) {
    super(reason);
    this.code = code;
    this.field = field;
  }
}

function check(route: Route, body: unknown): void {
  const issue = route.body && v.safeParse(route.body, body).issues?.[0];
  if (issue) {
    throw new CallError({ code: "invalid", reason: issue.message, field: v.getDotPath(issue) ?? undefined });
  }
}

/** Calls a route that needs the server there and then. Nothing is kept for later. */
export async function call<Body, Response>(route: Route<Body, Response>, body: Body): Promise<Response> {
  check(route, body);
  const content = { headers: { "content-type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(route.path, {
    method: route.method,
    signal: AbortSignal.timeout(DEADLINE_MS),
    ...(route.method === "POST" && content),
  }).catch(() => undefined);
  // A captive portal or a proxy answers too, but not in JSON.
  const answer = await response?.json().catch(() => undefined);
  if (response?.ok && answer) return answer;
  if (typeof answer?.error?.reason === "string") throw new CallError(answer.error);
  throw new CallError({
    code: "unreachable",
    reason: "The library cannot be reached, and this needs a connection. Try again in a moment.",
  });
}
