import { InvalidMessage } from "../../../shared/bus/errors.ts";
import { nestsDeeperThan } from "../../../shared/bus/json.ts";
import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import type { PollRequest, SendRequest } from "../../../shared/bus/protocol/wire.ts";
import { RequestError } from "./request-error.ts";

/** Refuses a request that another site's page made with the user's cookies. */
export function checkOrigin(request: Request, allowed: readonly string[]): void {
  const { headers } = request;
  const origin = headers.get("origin");
  // A page cannot forge `Sec-Fetch-Site`, and it stays right behind a proxy that rewrites `Host`.
  const site = headers.get("sec-fetch-site");
  if (site === "same-origin" || (origin === null ? site === null : allowed.includes(origin))) return;
  const host = headers.get("host") ?? new URL(request.url).host;
  if (site === null && (origin === `https://${host}` || origin === `http://${host}`)) return;
  throw new RequestError(403, "wrong-origin", "The request came from a page of another origin.");
}

const tooLarge = (): RequestError =>
  new RequestError(413, "too-large", `A request may have at most ${LIMITS.requestBytes} bytes.`);

async function readUnsized(request: Request): Promise<string> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const part of (request.body ?? []) as AsyncIterable<Uint8Array>) {
    size += part.length;
    if (size > LIMITS.requestBytes) throw tooLarge();
    parts.push(part);
  }
  return Buffer.concat(parts).toString();
}

/** No body this short can be past the limit on a batch, or deep enough to do harm. */
const SMALL = 4096;
/** An input lies five levels down in a request. */
const BODY_DEPTH = LIMITS.depth + 5;

function checkLarge(body: SendRequest | PollRequest): void {
  // The decoder lets unknown fields pass, and a failed batch is stored with them.
  if (nestsDeeperThan(body, BODY_DEPTH)) {
    throw new InvalidMessage(`The request must be at most ${BODY_DEPTH} levels deep.`);
  }
  for (const { commands } of "batches" in body ? body.batches : []) {
    if (Buffer.byteLength(JSON.stringify(commands)) <= LIMITS.batchBytes) continue;
    throw new RequestError(413, "too-large", `A batch may have at most ${LIMITS.batchBytes} bytes.`);
  }
}

export async function readBody<T extends SendRequest | PollRequest>(
  request: Request,
  decode: (body: unknown) => T,
): Promise<T> {
  const { headers } = request;
  // A form cannot send this type, and another origin's script cannot without asking first.
  if (!/^application\/json\s*(;|$)/i.test(headers.get("content-type") ?? "")) {
    throw new RequestError(415, "not-json", "The request's Content-Type must be application/json.");
  }
  const length = headers.get("content-length");
  if (Number(length) > LIMITS.requestBytes) throw tooLarge();
  try {
    const text = await (length === null ? readUnsized(request) : request.text());
    const body = decode(JSON.parse(text));
    if (text.length > SMALL) checkLarge(body);
    return body;
  } catch (error) {
    if (error instanceof RequestError) throw error;
    const reason =
      error instanceof InvalidMessage ? error.message : "The request's body is not complete JSON.";
    throw new RequestError(400, "malformed", reason);
  }
}
