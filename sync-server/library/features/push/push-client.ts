import type { PushMessage, Subscription } from "../../../../shared/library/push-routes.ts";
import { derivedId } from "../derived-id.ts";
import { allowedEndpoint, isApple, type PushHosts } from "./push-hosts.ts";
import type { VapidKeys } from "./vapid.ts";

const DEADLINE_MS = 10_000;
/** How long a push service keeps a message for a device that is switched off. */
const TTL_SECONDS = 2 * 86_400;
/** A token is good for twelve hours, and Apple asks that it be renewed at most once an hour. */
const RENEW_TOKENS_MS = 6 * 3_600_000;
const LONGEST_WAIT_MS = 86_400_000;
/** A service that keeps this many posts waiting, one after another, is left alone for `REST_MS`. */
const MOST_TIMEOUTS = 5;
const REST_MS = 60_000;

export interface PushClientConfig extends PushHosts {
  subject: string;
  keys(): Promise<VapidKeys>;
  deadlineMs?: number;
  fetch?: typeof fetch;
}

/** A `reason` is fit for the log: it holds no endpoint and no key. */
export type PostResult =
  | { status: "sent" }
  /** The subscription will never work again. */
  | { status: "gone" }
  /** This message would be refused again. */
  | { status: "refused"; reason: string }
  | { status: "unavailable"; reason: string; waitMs: number };

/** Apple says why in one word. Only the reply's first chunk is read, and only that word is kept. */
async function readReason({ body }: Response): Promise<string | undefined> {
  for await (const chunk of body ?? []) {
    return /"reason":\s*"([A-Za-z]{1,40})"/.exec(Buffer.from(chunk.subarray(0, 1000)).toString())?.[1];
  }
  return undefined;
}

function askedWaitMs({ headers }: Response): number {
  const header = headers.get("retry-after") ?? "";
  const asked = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return asked > 0 ? Math.min(asked, LONGEST_WAIT_MS) : 0;
}

async function resultOf(response: Response, host: string): Promise<PostResult> {
  const { ok, status } = response;
  // The status has said all that matters, so a body that breaks off changes nothing.
  const word = await (ok ? response.body?.cancel() : readReason(response))?.catch(() => undefined);
  if (ok) return { status: "sent" };
  if (status === 404 || status === 410) return { status: "gone" };
  const reason = `${host} answered ${status}${word ? ` (${word})` : ""}`;
  // Edge's service throttles with 406.
  const mayPass = status >= 500 || [406, 408, 429].includes(status);
  return mayPass
    ? { status: "unavailable", reason, waitMs: askedWaitMs(response) }
    : { status: "refused", reason };
}

/** Posts to push services. `web-push` encrypts and signs, but its own sender has no overall deadline and no limit on a reply. */
export class PushClient {
  readonly #config: PushClientConfig;
  /** By origin. */
  #tokens = new Map<string, string>();
  #tokensSince = 0;
  /** By origin. Without it, one silent service would take up every slot for outside calls. */
  readonly #timeouts = new Map<string, { inARow: number; lastAt: number }>();

  constructor(config: PushClientConfig) {
    this.#config = config;
  }

  /** `null` where there is nowhere to post. */
  async publicKey(): Promise<string | null> {
    const { knownServices, origins, keys } = this.#config;
    return knownServices || origins.length > 0 ? (await keys()).publicKey : null;
  }

  mayPostTo(endpoint: string): boolean {
    return allowedEndpoint(endpoint, this.#config) !== undefined;
  }

  /** Makes one request at most, and follows no redirect. */
  async post(subscription: Subscription, message: PushMessage): Promise<PostResult> {
    const { deadlineMs = DEADLINE_MS, fetch: send = fetch } = this.#config;
    const url = allowedEndpoint(subscription.endpoint, this.#config);
    if (!url) return { status: "gone" };
    const { origin, host } = url;
    const silent = { status: "unavailable", reason: `${host} does not answer in time`, waitMs: 0 } as const;
    if (this.#isResting(origin)) return silent;

    const request = await this.#prepare(url, subscription, message);
    const signal = AbortSignal.timeout(deadlineMs);
    try {
      const response = await send(url, { ...request, method: "POST", redirect: "manual", signal });
      this.#timeouts.delete(origin);
      return await resultOf(response, host);
    } catch (error) {
      if (signal.aborted) {
        const inARow = (this.#timeouts.get(origin)?.inARow ?? 0) + 1;
        this.#timeouts.set(origin, { inARow, lastAt: Date.now() });
        return silent;
      }
      // The error's own message may hold the endpoint.
      const code = (error as { cause?: { code?: string } }).cause?.code ?? "no connection";
      return { status: "unavailable", reason: `${host} cannot be reached (${code})`, waitMs: 0 };
    }
  }

  #isResting(origin: string): boolean {
    const timeouts = this.#timeouts.get(origin);
    return !!timeouts && timeouts.inARow >= MOST_TIMEOUTS && Math.abs(Date.now() - timeouts.lastAt) < REST_MS;
  }

  async #prepare(url: URL, { endpoint, keys }: Subscription, message: PushMessage): Promise<RequestInit> {
    const { encrypt } = await import("web-push");
    const { cipherText } = encrypt(keys.p256dh, keys.auth, JSON.stringify(message), "aes128gcm");
    const headers = {
      authorization: await this.#authorization(url.origin),
      "content-encoding": "aes128gcm",
      "content-type": "application/octet-stream",
      ttl: String(TTL_SECONDS),
      // It replaces a message of the same kind that still waits. Apple is reported to refuse topics that are valid.
      ...(!isApple(url) && { topic: derivedId(endpoint, keys.auth, message.kind) }),
    };
    return { headers, body: new Uint8Array(cipherText) };
  }

  async #authorization(origin: string): Promise<string> {
    if (Math.abs(Date.now() - this.#tokensSince) >= RENEW_TOKENS_MS) {
      this.#tokens = new Map();
      this.#tokensSince = Date.now();
    }
    const { getVapidHeaders } = await import("web-push");
    const { publicKey, privateKey } = await this.#config.keys();
    const token =
      this.#tokens.get(origin) ??
      getVapidHeaders(origin, this.#config.subject, publicKey, privateKey, "aes128gcm").Authorization;
    this.#tokens.set(origin, token);
    return token;
  }
}
