import type { Clock } from "../../../shared/bus/clock.ts";
import { isReplyTo } from "../../../shared/bus/protocol/decode-reply.ts";
import { BUS_PATH, type Envelope, type Reply } from "../../../shared/bus/protocol/wire.ts";
import { RequestError, type RequestFailure } from "./errors.ts";
import type { Faults } from "./interest.ts";

export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

export type Route = "send" | "poll";

export interface Attempt {
  deadlineMs: number;
  abort: AbortController;
}

/** Makes one attempt. Resolves only with the server's own reply, and otherwise throws a `RequestError`. */
export type Post = (route: Route, request: Envelope, attempt: Attempt) => Promise<Reply>;

/** One attempt, as the inspector shows it. */
export interface Traffic {
  path: string;
  request: unknown;
  reply?: unknown;
  error?: string;
  at: number;
  ms: number;
}

export interface TransportOptions {
  fetch: Fetch;
  clock: Clock;
  /** Defined while some tab has the inspector, and only then is traffic reported. */
  inspectorFaults(): Faults | undefined;
  reportTraffic(traffic: Traffic): void;
}

const LONGEST_RETRY_AFTER_MS = 600_000;

function retryAfterMs({ headers }: Response): number {
  const value = headers.get("retry-after") ?? "";
  const fromSeconds = Number(value) * 1000;
  // A date is read against the server's own clock, never the device's.
  const fromDate = Date.parse(value) - Date.parse(headers.get("date") ?? "");
  return Math.min(fromSeconds || fromDate || 0, LONGEST_RETRY_AFTER_MS);
}

function classify(timedOut: boolean, signal: AbortSignal, answer: Response | undefined): RequestFailure {
  if (timedOut) return { kind: "timeout" };
  if (signal.aborted) return { kind: "aborted" };
  return answer ? { kind: "status", status: answer.status } : { kind: "network" };
}

export function createTransport({ fetch, clock, inspectorFaults, reportTraffic }: TransportOptions): Post {
  return async (route, request, { deadlineMs, abort }) => {
    const faults = inspectorFaults();
    const startedAt = clock.now();
    const report = (result: Pick<Traffic, "reply" | "error">): void => {
      if (faults)
        reportTraffic({ path: route, request, ...result, at: startedAt, ms: clock.now() - startedAt });
    };
    let timedOut = false;
    const cancelDeadline = clock.after(deadlineMs, () => {
      timedOut = true;
      abort.abort();
    });

    /** Set once the whole answer has come. One that breaks off is a failure of the network. */
    let answer: Response | undefined;
    try {
      const { slowMs, offline, loseResponses } = faults ?? {};
      if (slowMs) await new Promise<void>((resume) => clock.after(slowMs, resume));
      if (offline) throw new Error("The inspector has turned the network off.");
      const response = await fetch(`${BUS_PATH}/${route}`, {
        method: "POST",
        headers: { "content-type": "application/json" },
        body: JSON.stringify(request),
        redirect: "error",
        signal: abort.signal,
      });
      const text = await response.text();
      answer = response;
      if (!response.ok) throw new Error(text);
      const body: unknown = JSON.parse(text);
      if (!isReplyTo(request.nonce, body)) throw new Error("The answer is not the reply to this request.");
      if (loseResponses && route === "send") throw new Error("The inspector has lost the response.");
      report({ reply: body });
      return body;
    } catch (cause) {
      report({ error: String(answer?.status ?? "no answer") });
      throw new RequestError(
        classify(timedOut, abort.signal, answer),
        answer ? retryAfterMs(answer) : 0,
        cause,
      );
    } finally {
      cancelDeadline();
    }
  };
}
