import type { Clock } from "../../../shared/bus/clock.ts";
import { byteLength } from "../../../shared/bus/json.ts";
import { isReplyTo } from "../../../shared/bus/protocol/decode-reply.ts";
import { encodeFrame, FRAME_TYPE } from "../../../shared/bus/protocol/frame.ts";
import { BUS_PATH, type Envelope, type Reply } from "../../../shared/bus/protocol/wire.ts";
import { RequestError } from "./errors.ts";
import type { Faults } from "./interest.ts";
import { readBody, refusalOf, retryAfterMs, wipeOf } from "./read-answer.ts";

export type Fetch = (url: string, init: RequestInit) => Promise<Response>;

export type Route = "send" | "poll" | "files" | "upload" | "download";

export interface Attempt {
  /** How long the other end may be silent: before its answer, and between the parts of it. */
  silenceMs: number;
  /** How long the server was asked to wait before it answers. */
  holdMs?: number;
  abort: AbortController;
  /** An upload's. */
  bytes?: Uint8Array;
  /** The answer has begun to arrive, or more of it has. */
  onAnswer?(): void;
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

type Exchanged = [Response, Awaited<ReturnType<typeof readBody>>];

/** `fetch` does not tell how far an upload has come, so it gets the time that it takes at 32 kbit/s. */
const SLOWEST_BYTES_PER_SECOND = 4000;
/** For the whole of an answer that cannot be read part by part. */
const UNSEEN_DOWNLOAD_MS = 300_000;

export function createTransport({ fetch, clock, inspectorFaults, reportTraffic }: TransportOptions): Post {
  return async (route, request, { silenceMs, holdMs = 0, abort, bytes, onAnswer }) => {
    const { signal } = abort;
    const faults = inspectorFaults();
    const startedAt = clock.now();
    const report = (result: Pick<Traffic, "reply" | "error">): void => {
      if (faults)
        reportTraffic({ path: route, request, ...result, at: startedAt, ms: clock.now() - startedAt });
    };
    let timedOut = false;
    let cancelDeadline: (() => void) | undefined;

    function setDeadline(ms: number): void {
      signal.throwIfAborted();
      cancelDeadline?.();
      cancelDeadline = clock.after(ms, () => {
        timedOut = true;
        abort.abort();
      });
    }

    async function exchange(): Promise<Exchanged> {
      const json = JSON.stringify(request);
      setDeadline(
        Math.floor((byteLength(json) + (bytes?.length ?? 0)) / SLOWEST_BYTES_PER_SECOND) * 1000 +
          holdMs +
          silenceMs,
      );
      const { slowMs, offline } = faults ?? {};
      if (slowMs) await new Promise<void>((resume) => clock.after(slowMs, resume));
      if (offline) throw new Error("The inspector has turned the network off.");
      const response = await fetch(`${BUS_PATH}/${route}`, {
        method: "POST",
        headers: { "content-type": bytes ? FRAME_TYPE : "application/json" },
        body: bytes ? encodeFrame(json, bytes) : json,
        // With "error", a redirect would look the same as having no network.
        redirect: "manual",
        signal,
      });
      const body = await readBody(
        response,
        { hasBytes: route === "download" && response.ok },
        ({ isStream }) => {
          setDeadline(isStream ? silenceMs : UNSEEN_DOWNLOAD_MS);
          onAnswer?.();
        },
      );
      return [response, body];
    }

    /** Set once the whole answer has come. One that breaks off is a failure of the network. */
    let answer: Response | undefined;
    let status: number | undefined;
    let parsed: unknown;
    try {
      const [response, body] = await new Promise<Exchanged>((resolve, reject) => {
        // An app's own `fetch` may ignore the signal.
        signal.addEventListener("abort", () => reject(signal.reason));
        exchange().then(resolve, reject);
      });
      status = response.status;
      if (faults?.loseResponses && route === "send") throw new Error("The inspector has lost the response.");
      answer = response;
      parsed = JSON.parse(body.json);
      if (!response.ok) throw new Error(body.json);
      if (!isReplyTo(request.nonce, parsed)) throw new Error("The answer is not the reply to this request.");
      report({ reply: parsed });
      return body.bytes ? { ...parsed, bytes: body.bytes } : parsed;
    } catch (cause) {
      report({ error: String(status ?? "no answer") });
      if (timedOut) throw new RequestError({ kind: "timeout" }, 0, cause);
      if (!answer) throw new RequestError({ kind: signal.aborted ? "aborted" : "network" }, 0, cause);
      const refusal = refusalOf(answer, parsed);
      const wipe = wipeOf(answer, parsed);
      throw new RequestError(
        { kind: "status", status: answer.status, refusal, wipe },
        retryAfterMs(answer),
        cause,
      );
    } finally {
      cancelDeadline?.();
    }
  };
}
