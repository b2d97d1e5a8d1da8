import type { Clock } from "../../../shared/bus/clock.ts";
import { isReplyTo } from "../../../shared/bus/protocol/decode-reply.ts";
import { BUS_PATH, type Envelope, type Reply } from "../../../shared/bus/protocol/wire.ts";
import type { Faults, News } from "../hosting/calls.ts";

export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

/** Why an attempt gave no reply. With neither a status nor `timedOut`, the network failed. */
export interface Failure {
  status?: number;
  timedOut?: boolean;
  retryAfterMs?: number;
}

export type Post = (
  path: "send" | "poll",
  request: Envelope,
  deadlineMs: number,
  abort: AbortController,
) => Promise<Reply>;

const LONGEST_RETRY_AFTER_MS = 600_000;

function retryAfterMs({ headers }: Response): number {
  const value = headers.get("retry-after") ?? "";
  // A date is read against the server's own clock, never the device's.
  const ms = Number(value) * 1000 || Date.parse(value) - Date.parse(headers.get("date") ?? "") || 0;
  return Math.min(ms, LONGEST_RETRY_AFTER_MS);
}

/** Gives the function that makes one attempt. It resolves only with the server's own answer, or throws a `Failure`. */
export function createTransport(
  fetch: Fetch,
  clock: Clock,
  inspected: () => Faults | undefined,
  announce: (news: News) => void,
): Post {
  return async (path, request, deadlineMs, abort) => {
    const failure: Failure = {};
    const faults = inspected();
    const at = clock.now();
    let reply: Reply | undefined;
    const cancel = clock.after(deadlineMs, () => {
      failure.timedOut = true;
      abort.abort();
    });
    try {
      if (faults?.slowMs) await new Promise<void>((resume) => clock.after(faults.slowMs as number, resume));
      if (faults?.offline) throw failure;
      const response = await fetch(`${BUS_PATH}/${path}`, {
        method: "POST",
        headers: { "content-type": "application/json" },
        body: JSON.stringify(request),
        redirect: "error",
        signal: abort.signal,
      });
      const text = await response.text();
      failure.status = response.status;
      failure.retryAfterMs = retryAfterMs(response);
      const body: unknown = JSON.parse(text);
      if (response.ok && isReplyTo(request.nonce, body) && !(faults?.loseResponses && path === "send"))
        reply = body;
    } catch {
      // `failure` says all that is known.
    }
    cancel();
    if (faults) {
      const error = reply ? undefined : String(failure.status ?? "no answer");
      announce({ traffic: { path, request, reply, error, at, ms: clock.now() - at } });
    }
    if (!reply) throw failure;
    return reply;
  };
}
