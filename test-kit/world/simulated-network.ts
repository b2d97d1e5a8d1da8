import type { Clock } from "../../shared/bus/clock.ts";
import { decodeFrame, encodeFrame } from "../../shared/bus/protocol/frame.ts";
import type { Fetch, Route } from "../../web/bus/sync/transport.ts";
import type { Answer, Payload, SignIn } from "./server-host.ts";

/** What the network does to one request. */
export interface RequestFault {
  /** The request arrives after this long, even if its sender has given up by then. */
  requestDelayMs?: number;
  responseDelayMs?: number;
  lose?: "request" | "response";
  /** The sender hears nothing of the loss. */
  silently?: boolean;
  /** A copy arrives after this many milliseconds. */
  duplicateAfterMs?: number;
  /** A proxy or a captive portal answers, and the server hears nothing. */
  proxyAnswer?: Answer;
}

export interface OutgoingRequest extends Payload {
  path: Route;
}

export type Serve = (path: string, payload: Payload, signIn: SignIn, signal: AbortSignal) => Promise<Answer>;

const NO_HEADERS = new Headers();

function toResponse({ status, body, bytes = new Uint8Array(), headers = NO_HEADERS }: Answer): Response {
  const arrayBuffer = async (): Promise<ArrayBuffer> => encodeFrame(body, bytes).buffer;
  return { status, headers, ok: status < 300, text: async () => body, arrayBuffer } as Response;
}

function toRequest(url: string, sent: RequestInit["body"]): OutgoingRequest {
  const path = url.slice(url.lastIndexOf("/") + 1) as Route;
  if (typeof sent === "string") return { path, body: sent };
  const { json, bytes } = decodeFrame(sent as Uint8Array);
  return { path, body: json, bytes };
}

/** One device's connection to the server, with the cookie that its requests carry. */
export class SimulatedNetwork {
  online = true;
  signIn: SignIn = { user: undefined };
  faultFor: (request: OutgoingRequest) => RequestFault = () => ({});
  /** Hears each request as the server gets it, and each answer as the device does. */
  onTraffic: ((text: string) => void) | undefined;
  /** How many polls the server has, and has yet to answer. */
  heldPolls = 0;
  hasAskedAboutFiles = false;
  /** The requests, and copies of requests, that have left the device and have yet to reach the server. */
  readonly inTransit = new Set<OutgoingRequest>();
  /** The route of each request under way, by the function that fails it. */
  readonly #underWay = new Map<() => void, Route>();
  readonly #clock: Clock;
  readonly #serve: Serve;

  constructor(clock: Clock, serve: Serve) {
    this.#clock = clock;
    this.#serve = serve;
  }

  /** Goes offline, which also fails the requests under way. */
  disconnect(): void {
    this.online = false;
    for (const fail of this.#underWay.keys()) fail();
  }

  awaitsAnswerFrom(route: Route): boolean {
    return [...this.#underWay.values()].includes(route);
  }

  readonly fetch: Fetch = (url, { body: sent, signal }) =>
    new Promise((resolve, reject) => {
      const request = toRequest(url, sent);
      const { path, body } = request;
      this.hasAskedAboutFiles ||= path === "files";
      const { signIn } = this;
      const connection = new AbortController();
      let isAtServer = false;
      const fail = (): void => {
        // The server notices a hang-up only while it is working on the request.
        if (this.#underWay.delete(fail) && isAtServer) connection.abort();
        reject(new TypeError("The network failed."));
      };
      if (signal?.aborted) return fail();
      const fault = this.faultFor(request);
      if (!this.online) return fail();
      this.#underWay.set(fail, path);
      signal?.addEventListener("abort", fail);

      const deliver = (answer: Answer): void => {
        if (!this.#underWay.delete(fail)) return;
        this.onTraffic?.(`gets ${answer.status} ${answer.body}`);
        resolve(toResponse(answer));
      };
      const lose = fault.silently ? () => {} : fail;
      const arrive = async (): Promise<void> => {
        if (fault.proxyAnswer) return deliver(fault.proxyAnswer);
        if (fault.lose === "request") return lose();
        isAtServer = true;
        this.onTraffic?.(`${path}: ${body}`);
        const pollCount = path === "poll" && this.#underWay.has(fail) ? 1 : 0;
        this.heldPolls += pollCount;
        const answer = await this.#serve(url, request, signIn, connection.signal).catch(() => undefined);
        this.heldPolls -= pollCount;
        isAtServer = false;
        this.#clock.after(fault.responseDelayMs ?? 0, () => {
          if (!answer) fail();
          else if (fault.lose === "response") lose();
          else deliver(answer);
        });
      };
      this.#carry({ ...request }, fault.requestDelayMs ?? 0, arrive);
      if (fault.duplicateAfterMs !== undefined) {
        this.#carry({ ...request }, fault.duplicateAfterMs, () =>
          this.#serve(url, request, signIn, connection.signal).catch(() => {}),
        );
      }
    });

  #carry(request: OutgoingRequest, ms: number, arrive: () => void): void {
    this.inTransit.add(request);
    this.#clock.after(ms, () => {
      this.inTransit.delete(request);
      arrive();
    });
  }
}
