import {
  createDecipheriv,
  createECDH,
  createPublicKey,
  hkdfSync,
  randomBytes,
  randomUUID,
  verify,
} from "node:crypto";
import { EventEmitter, once } from "node:events";
import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import type { PushMessage, Subscription } from "../../shared/library/push-routes.ts";

export { stubPush } from "./push-browser.ts";

export interface Received {
  message: PushMessage;
  headers: IncomingHttpHeaders;
  /** The VAPID token's contact. */
  subject: string;
}

/** What a browser and its push service hold of one subscription. */
export class MockSubscription {
  readonly json: Subscription;
  readonly serverKey: string;
  readonly received: Received[] = [];
  /** How many posts have come, whatever they were answered. */
  posts = 0;
  /** It is then answered with 410. */
  isGone = false;
  /** Answers in the service's place, or leaves the request waiting. */
  intercept?: (response: ServerResponse) => unknown;
  readonly #pair = createECDH("prime256v1");
  readonly #secret = randomBytes(16);
  readonly #arrivals = new EventEmitter();
  #taken = 0;

  constructor(endpoint: string, serverKey: string) {
    const keys = { p256dh: this.#pair.generateKeys("base64url"), auth: this.#secret.toString("base64url") };
    this.json = { endpoint, keys };
    this.serverKey = serverKey;
  }

  /** The oldest message that this has not given yet. It waits for one to come. */
  async next(): Promise<PushMessage> {
    const place = this.#taken++;
    while (this.received.length <= place) await once(this.#arrivals, "message");
    return this.received[place].message;
  }

  receive(body: Buffer, headers: IncomingHttpHeaders): void {
    if (body.length > 4096) throw new Error("The message is over 4096 bytes.");
    if (headers["content-encoding"] !== "aes128gcm") throw new Error("The encoding is not aes128gcm.");
    if (!/^\d+$/.test(`${headers.ttl}`)) throw new Error("There is no TTL.");
    if (!/^[\w-]{0,32}$/.test(`${headers.topic ?? ""}`)) throw new Error("The topic is not valid.");
    const subject = this.#checkToken(headers.authorization ?? "");
    this.received.push({ message: JSON.parse(this.#decrypt(body)), headers, subject });
    this.#arrivals.emit("message");
  }

  /** RFC 8292, but for the expiry, since a test may have moved the server's clock. */
  #checkToken(authorization: string): string {
    const [, signed, claims, signature, key] =
      /^vapid t=([\w-]+\.([\w-]+))\.([\w-]+), ?k=([\w-]+)$/.exec(authorization) ?? [];
    if (key !== this.serverKey) throw new Error("The key is not the one that was subscribed with.");
    const point = Buffer.from(key, "base64url");
    const [x, y] = [point.toString("base64url", 1, 33), point.toString("base64url", 33)];
    const signer = createPublicKey({ format: "jwk", key: { kty: "EC", crv: "P-256", x, y } });
    const proof = Buffer.from(signature, "base64url");
    if (!verify("sha256", Buffer.from(signed), { key: signer, dsaEncoding: "ieee-p1363" }, proof))
      throw new Error("The token's signature is wrong.");
    const { aud, sub } = JSON.parse(Buffer.from(claims, "base64url").toString());
    if (aud !== new URL(this.json.endpoint).origin) throw new Error("The token is for another service.");
    return sub;
  }

  /** RFC 8291. The body is a salt, a record size, the sender's key after its length, and one record. */
  #decrypt(body: Buffer): string {
    const [salt, sender, record] = [body.subarray(0, 16), body.subarray(21, 86), body.subarray(86)];
    const info = Buffer.concat([Buffer.from("WebPush: info\0"), this.#pair.getPublicKey(), sender]);
    const shared = Buffer.from(hkdfSync("sha256", this.#pair.computeSecret(sender), this.#secret, info, 32));
    const derive = (name: string, bytes: number): Buffer =>
      Buffer.from(hkdfSync("sha256", shared, salt, `Content-Encoding: ${name}\0`, bytes));
    const cipher = createDecipheriv("aes-128-gcm", derive("aes128gcm", 16), derive("nonce", 12));
    cipher.setAuthTag(record.subarray(-16));
    const padded = Buffer.concat([cipher.update(record.subarray(0, -16)), cipher.final()]);
    return padded.toString("utf8", 0, padded.lastIndexOf(2));
  }
}

export interface PushServiceMock {
  /** For `PUSH_ORIGINS`. */
  url: string;
  subscribe(serverKey: string): MockSubscription;
  /** Throws if any post broke the protocol. */
  close(): void;
}

/** A push service on loopback. */
export async function startPushService(): Promise<PushServiceMock> {
  const subscriptions = new Map<string, MockSubscription>();
  const faults: unknown[] = [];
  const server = createServer(async (request, response) => {
    const body = await buffer(request);
    const subscription = subscriptions.get(url + request.url);
    if (!subscription) return response.writeHead(404).end();
    subscription.posts++;
    if (subscription.intercept) return subscription.intercept(response);
    if (subscription.isGone) return response.writeHead(410).end();
    try {
      subscription.receive(body, request.headers);
      response.writeHead(201).end();
    } catch (error) {
      faults.push(error);
      response.writeHead(400).end();
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    url,
    subscribe(serverKey) {
      const subscription = new MockSubscription(`${url}/send/${randomUUID()}`, serverKey);
      subscriptions.set(subscription.json.endpoint, subscription);
      return subscription;
    },
    close() {
      server.close().closeAllConnections();
      if (faults.length > 0) throw faults[0];
    },
  };
}
