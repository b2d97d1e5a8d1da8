import type { Clock } from "../../shared/bus/clock.ts";
import type { Fetch } from "../../web/bus/sync/transport.ts";
import type { Answer, SignIn } from "./server-host.ts";

/** What the network does to one request. */
export interface Fate {
  /** Milliseconds on the way there. It arrives even if its sender has given up by then. */
  there?: number;
  back?: number;
  lose?: "request" | "response";
  /** The sender hears nothing of the loss. */
  silently?: boolean;
  /** A copy arrives after this many milliseconds. */
  again?: number;
  /** Something in between answers, and the server hears nothing. */
  answer?: Answer;
}

export interface Exchange {
  path: "send" | "poll";
  body: string;
}

export type Serve = (path: string, body: string, signIn: SignIn, signal: AbortSignal) => Promise<Answer>;

const NO_HEADERS = new Headers();

function toResponse({ status, body, headers = NO_HEADERS }: Answer): Response {
  return { status, headers, ok: status < 300, text: async () => body } as Response;
}

/** One device's way to the server. */
export class Line {
  online = true;
  signIn: SignIn = { user: undefined };
  fate: (exchange: Exchange) => Fate = () => ({});
  /** Hears each request as the server gets it, and each answer as the device does. */
  tap: ((text: string) => void) | undefined;
  /** How many polls the server has, and has yet to answer. */
  heldPolls = 0;
  readonly #open = new Set<() => void>();
  readonly #clock: Clock;
  readonly #serve: Serve;

  constructor(clock: Clock, serve: Serve) {
    this.#clock = clock;
    this.#serve = serve;
  }

  /** Breaks the requests under way too. */
  cut(): void {
    this.online = false;
    for (const fail of this.#open) fail();
  }

  readonly fetch: Fetch = (url, { body: sent, signal }) =>
    new Promise((resolve, reject) => {
      const body = sent as string;
      const path = url.endsWith("poll") ? "poll" : "send";
      const { signIn } = this;
      const connection = new AbortController();
      let arrived = false;
      const fail = (): void => {
        if (this.#open.delete(fail) && arrived) connection.abort();
        reject(new TypeError("The network failed."));
      };
      if (signal?.aborted) return fail();
      const fate = this.fate({ path, body });
      if (!this.online) return fail();
      this.#open.add(fail);
      signal?.addEventListener("abort", fail);

      const travel = (ms: number | undefined, action: () => void): unknown =>
        this.#clock.after(ms ?? 0, action);
      const deliver = (answer: Answer): void => {
        if (!this.#open.delete(fail)) return;
        this.tap?.(`gets ${answer.status} ${answer.body}`);
        resolve(toResponse(answer));
      };
      const lost = fate.silently ? () => {} : fail;
      const arrive = async (): Promise<void> => {
        if (fate.answer) return deliver(fate.answer);
        if (fate.lose === "request") return lost();
        arrived = true;
        this.tap?.(`${path}s ${body}`);
        const counted = path === "poll" && this.#open.has(fail) ? 1 : 0;
        this.heldPolls += counted;
        const answer = await this.#serve(url, body, signIn, connection.signal).catch(() => undefined);
        this.heldPolls -= counted;
        arrived = false;
        travel(fate.back, !answer ? fail : fate.lose ? lost : () => deliver(answer));
      };
      travel(fate.there, arrive);
      if (fate.again !== undefined) {
        travel(fate.again, () => this.#serve(url, body, signIn, connection.signal).catch(() => {}));
      }
    });
}
