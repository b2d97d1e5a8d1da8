import type { Kysely } from "kysely";
import { decodeFrame, encodeFrame, FRAME_TYPE } from "../../shared/bus/protocol/frame.ts";
import type {
  Envelope,
  ErrorReply,
  PollRequest,
  Reply,
  SendRequest,
} from "../../shared/bus/protocol/wire.ts";
import type { Random } from "../../shared/bus/random.ts";
import { SIZES, type Sizes } from "../../shared/bus/sizes.ts";
import { assembleServer } from "../../sync-server/bus/create-server.ts";
import type { AppTypes, BusServer, ServerOptions } from "../../sync-server/bus/index.ts";
import { connectUntilKilled } from "./database.ts";
import { type FaultInjector, NO_FAULTS } from "./fault-injector.ts";
import type { Scheduler } from "./scheduler.ts";
import { SimulatedProcess } from "./simulated-process.ts";

export type AppOptions<App extends AppTypes> = Pick<
  ServerOptions<App>,
  "messages" | "handlers" | "authorize" | "loadUser" | "session" | "hooks" | "settings" | "files"
>;

/** Stands for a cookie. Without a user, it has expired. */
export interface SignIn<User = AppTypes["user"]> {
  user: User | undefined;
}

/** The body of a request or an answer: JSON, and a chunk of a file if it carries one. */
export interface Payload {
  body: string;
  bytes?: Uint8Array | undefined;
}

export interface Answer extends Payload {
  status: number;
  headers?: Headers;
}

/** A request and its answer, as the answer leaves the server. */
export interface Exchange {
  request: Envelope & Partial<SendRequest & PollRequest>;
  status: number;
  reply: Partial<Reply & ErrorReply>;
}

/** A real server, which can be killed and started again on the same database. */
export class ServerHost<App extends AppTypes> {
  server!: BusServer<App>;
  process!: SimulatedProcess;
  faults: FaultInjector = NO_FAULTS;
  onExchange: ((exchange: Exchange) => void) | undefined;
  #listening = false;
  readonly #signIns = new WeakMap<Request, SignIn<App["user"]>>();
  readonly #options: AppOptions<App> & { db: Kysely<App["tables"]>; random: Random };
  readonly #scheduler: Scheduler;
  readonly #sizes: Sizes;

  constructor(
    options: AppOptions<App> & { db: Kysely<App["tables"]>; random: Random },
    scheduler: Scheduler,
    sizes: Sizes = SIZES,
  ) {
    this.#options = options;
    this.#scheduler = scheduler;
    this.#sizes = sizes;
  }

  get up(): boolean {
    return this.#listening && this.process.alive;
  }

  /** Kills the server that runs. `beforeListening` gets the new one before any client does. */
  async start(beforeListening?: (server: BusServer<App>) => Promise<unknown>): Promise<void> {
    this.process?.kill();
    this.#listening = false;
    const serverProcess = new SimulatedProcess(this.#scheduler);
    this.process = serverProcess;
    // Start-up is spared, so that a start always ends with a server that listens.
    const currentFaults = (): FaultInjector => (this.#listening ? this.faults : NO_FAULTS);
    const faults: FaultInjector = {
      delayMs: (step) => currentFaults().delayMs(step),
      fails: (step) => currentFaults().fails(step),
    };
    const server = await assembleServer(
      {
        ...this.#options,
        db: connectUntilKilled(this.#options.db, serverProcess, this.#scheduler, faults),
        clock: serverProcess.clock,
        authenticate: (request) => this.#signIns.get(request)?.user,
      },
      this.#sizes,
    );
    await beforeListening?.(server);
    this.server = server;
    this.#listening = true;
    server.start();
  }

  /** Rejects where the server is down, or is killed before it has answered. */
  serve(
    path: string,
    { body, bytes }: Payload,
    signIn: SignIn<App["user"]>,
    signal: AbortSignal,
  ): Promise<Answer> {
    return new Promise((resolve, reject) => {
      const refuse = (): void => reject(new TypeError("The server is down."));
      if (!this.up) return refuse();
      const serverProcess = this.process;
      const forget = serverProcess.onKilled(refuse);
      const frame = bytes && encodeFrame(body, bytes);
      // A real `Request` costs more than the server's work on it.
      const request = {
        method: "POST",
        url: `http://localhost${path}`,
        headers: new Headers({
          "content-type": frame ? FRAME_TYPE : "application/json",
          "content-length": String(Buffer.byteLength(frame ?? body)),
        }),
        signal,
        text: async () => body,
        arrayBuffer: async () => frame?.buffer,
      } as Request;
      this.#signIns.set(request, signIn);
      const answer = async (): Promise<void> => {
        const response = await this.server.routes.fetch(request);
        const { status, headers } = response;
        const answered: { json: string; bytes?: Uint8Array } =
          headers.get("content-type") === FRAME_TYPE
            ? decodeFrame(new Uint8Array(await response.arrayBuffer()))
            : { json: await response.text() };
        if (serverProcess.survivesStep()) {
          resolve({ status, headers, body: answered.json, bytes: answered.bytes });
          this.onExchange?.({ request: JSON.parse(body), status, reply: JSON.parse(answered.json) });
        }
        forget();
      };
      answer().catch(reject);
    });
  }
}
