import type { ServerResponse } from "node:http";
import type { OnHangUp } from "../polls/polls.ts";

/**
 * Listens on Node's own response where Hono gives it, since an `AbortSignal` for each held poll is costly.
 */
export function hangUpOf(request: Request, env: unknown): OnHangUp {
  const outgoing = (env as { outgoing?: ServerResponse } | undefined)?.outgoing;
  return (listener) => {
    if (outgoing ? outgoing.destroyed : request.signal.aborted) listener();
    else if (outgoing) outgoing.on("close", listener);
    else request.signal.addEventListener("abort", listener);
  };
}
