import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type ServerResponse, request as send } from "node:http";
import { buffer } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { gunzipSync } from "node:zlib";
import { freePort } from "./scratch.ts";

export interface SeenRequest {
  method: string;
  path: string;
  /** The address of the page or worker that asked. */
  referrer?: string;
  body: string;
  /** The size of the body, which `body` does not tell where it is not text. */
  requestBytes: number;
  /** The server's response, once it has come. */
  response?: string;
  /** Neither answered nor dropped yet. */
  open: boolean;
  /** What the browser was sent, with the headers, once the request is no longer open. */
  bytes: number;
}

/** A part of the path, or a test of the request. */
type Match = string | ((request: SeenRequest) => boolean);

interface Answer {
  status: number;
  headers?: IncomingHttpHeaders;
  body?: string | Buffer;
}

export interface Fault {
  /** Resolves when the fault first strikes. For a fault on a response, the server has then answered. */
  readonly struck: Promise<SeenRequest>;
  readonly count: number;
  /** Ends the fault, and lets through what it holds. */
  clear(): void;
}

interface Rule {
  stage: "request" | "response";
  match: Match;
  left: number;
  /** Gives an answer of its own, or a way to cut the connection, or nothing to carry on. */
  strike(request: SeenRequest): Promise<Verdict>;
  clear(): void;
}

type Verdict = Answer | "reset" | "truncate" | undefined;

const PORTAL = "<!doctype html><title>Wi-Fi</title><h1>Accept the terms to go online</h1>";
const SIGN_IN = '<!doctype html><h1>Proxy</h1><a href="/proxy/callback">Sign in to the proxy</a>';

/** Stands between browsers and a server on loopback. A fault lasts `times` requests, or until cleared. */
export class FaultProxy {
  readonly url: string;
  /** Change it to send later requests to another server. */
  target: string;
  /** Other servers, by how a path starts. */
  targetsByPrefix: Record<string, string> = {};
  /** Added to each round trip, half on each way. */
  latencyMs = 0;
  /** Holds up each request for as long as its body would take at this rate. */
  bytesPerSecond = Infinity;
  /** Answers 502 where the server is down, as a reverse proxy does, and does not cut the connection. */
  answersBadGateway = false;
  /** Lets the server compress its responses, for a test that counts bytes. */
  allowsGzip = false;
  readonly requests: SeenRequest[] = [];
  readonly #rules = new Set<Rule>();
  readonly #server = createServer(async (incoming, outgoing) => {
    try {
      const { method = "GET", url: path = "/", headers } = incoming;
      await this.#relay({ method, path, headers }, await buffer(incoming), outgoing);
    } catch {
      if (this.answersBadGateway) outgoing.writeHead(502).end();
      else outgoing.destroy();
    }
  });

  constructor(target: string, port: number) {
    this.target = target;
    this.url = `http://127.0.0.1:${port}`;
    this.#server.keepAliveTimeout = 0;
  }

  async listen(): Promise<this> {
    await once(this.#server.listen(Number(new URL(this.url).port), "127.0.0.1"), "listening");
    return this;
  }

  /** Cuts every connection, and each new request. */
  offline(): Fault {
    this.#server.closeAllConnections();
    return this.#add("request", "", Infinity, () => "reset");
  }

  /** The server runs the request, and its response is lost. */
  dropResponse(match: Match, times = 1): Fault {
    return this.#add("response", match, times, () => "truncate");
  }

  /** The server runs the request, and its response waits for `clear()`. */
  holdResponse(match: Match, times = 1): Fault {
    return this.#add("response", match, times, (cleared) => cleared);
  }

  delayResponse(match: Match, ms: number, times = 1): Fault {
    return this.#add("response", match, times, () => setTimeout(ms, undefined));
  }

  /** The request reaches the server only after `clear()`, and only if its sender still waits. */
  hang(match: Match, times = Infinity): Fault {
    return this.#add("request", match, times, (cleared) => cleared);
  }

  /** Answers in the server's place, as with `{ status: 429, headers: { "retry-after": "2" } }`. */
  respond(match: Match, answer: Answer, times = Infinity): Fault {
    return this.#add("request", match, times, () => answer);
  }

  /** Answers everything with a sign-in page, or with a redirect to one. */
  captivePortal(how: "page" | "redirect" = "page"): Fault {
    const page = { status: 200, headers: { "content-type": "text/html" }, body: PORTAL };
    const redirect = { status: 302, headers: { location: "/portal" } };
    return this.#add("request", "", Infinity, (_, { path }) =>
      how === "page" || path === "/portal" ? page : redirect,
    );
  }

  /** Redirects everything to a sign-in page of the proxy's own, until its link has been followed. */
  requireSignIn(): Fault {
    const fault = this.#add("request", "", Infinity, (_, { path }) => {
      if (path === "/proxy/sign-in")
        return { status: 200, headers: { "content-type": "text/html" }, body: SIGN_IN };
      if (path !== "/proxy/callback") return { status: 302, headers: { location: "/proxy/sign-in" } };
      fault.clear();
      return { status: 302, headers: { location: "/" } };
    });
    return fault;
  }

  limitBody(bytes: number): Fault {
    return this.respond(({ body }) => Buffer.byteLength(body) > bytes, { status: 413, body: "Too large" });
  }

  /** Clears every fault. */
  heal(): void {
    for (const rule of this.#rules) rule.clear();
  }

  /** Refuses connections from now on, until `listen` is called again. */
  async close(): Promise<void> {
    const closed = once(this.#server.close(), "close");
    this.#server.closeAllConnections();
    await closed;
  }

  #add(
    stage: Rule["stage"],
    match: Match,
    left: number,
    act: (cleared: Promise<undefined>, request: SeenRequest) => Verdict | Promise<Verdict>,
  ): Fault {
    const [struck, reportStrike] = signal<SeenRequest>();
    const [cleared, release] = signal<undefined>();
    const clear = (): void => {
      this.#rules.delete(rule);
      release(undefined);
    };
    const fault = { struck, count: 0, clear };
    const strike = async (request: SeenRequest): Promise<Verdict> => {
      rule.left--;
      fault.count++;
      reportStrike(request);
      return act(cleared, request);
    };
    const rule: Rule = { stage, match, left, strike, clear };
    this.#rules.add(rule);
    return fault;
  }

  async #pass(stage: Rule["stage"], request: SeenRequest): Promise<Verdict> {
    if (this.latencyMs > 0) await setTimeout(this.latencyMs / 2);
    const matches = (match: Match): boolean =>
      typeof match === "string" ? request.path.includes(match) : match(request);
    return [...this.#rules]
      .find((rule) => rule.stage === stage && rule.left > 0 && matches(rule.match))
      ?.strike(request);
  }

  async #relay(head: Head, body: Buffer, outgoing: ServerResponse): Promise<void> {
    const seen: SeenRequest = {
      method: head.method,
      path: head.path,
      referrer: outgoing.req.headers.referer,
      body: body.toString(),
      requestBytes: body.length,
      open: true,
      bytes: 0,
    };
    const { socket } = outgoing.req;
    const writtenBefore = socket.bytesWritten;
    const gone = new AbortController();
    this.requests.push(seen);
    outgoing.on("close", () => {
      seen.open = false;
      seen.bytes = socket.bytesWritten - writtenBefore;
      gone.abort();
    });
    if (this.bytesPerSecond < Infinity) await setTimeout((1000 * body.length) / this.bytesPerSecond);
    let verdict = await this.#pass("request", seen);
    if (!verdict) {
      const routed = Object.entries(this.targetsByPrefix).find(([prefix]) => head.path.startsWith(prefix));
      const answer = await forward(routed?.[1] ?? this.target, head, body, gone.signal, this.allowsGzip);
      const isCompressed = answer.headers?.["content-encoding"] === "gzip";
      seen.response = (isCompressed ? gunzipSync(answer.body as Buffer) : answer.body)?.toString();
      verdict = (await this.#pass("response", seen)) ?? answer;
    }
    if (verdict === "reset") outgoing.destroy();
    // After a bare reset Chromium resends by itself, unseen by the app. After a first byte it does not.
    else if (verdict === "truncate") outgoing.writeHead(200).write(" ", () => outgoing.destroy());
    else outgoing.writeHead(verdict.status, verdict.headers).end(verdict.body);
  }
}

interface Head {
  method: string;
  path: string;
  headers: IncomingHttpHeaders;
}

function signal<T>(): [Promise<T>, (value: T) => void] {
  let resolve: (value: T) => void = () => {};
  const promise = new Promise<T>((given) => {
    resolve = given;
  });
  return [promise, resolve];
}

/** Keeps the `Host` header, as a reverse proxy does, and asks for a body that tests can read. */
async function forward(
  target: string,
  head: Head,
  body: Buffer,
  signal: AbortSignal,
  allowsGzip: boolean,
): Promise<Answer> {
  signal.throwIfAborted();
  const headers = {
    ...head.headers,
    connection: "close",
    "accept-encoding": allowsGzip ? "gzip" : "identity",
  };
  const request = send(target, { ...head, headers, signal, agent: false }).on("error", () => {});
  const [response] = await once(request.end(body), "response");
  const { connection: _, ...kept } = response.headers;
  return { status: response.statusCode, headers: kept, body: await buffer(response) };
}

export async function startProxy(target: string): Promise<FaultProxy> {
  return new FaultProxy(target, await freePort()).listen();
}
