import { InvalidMessage } from "../../../shared/bus/errors.ts";
import { nestsDeeperThan } from "../../../shared/bus/json.ts";
import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import type { PollRequest, SendRequest } from "../../../shared/bus/protocol/wire.ts";
import { RefusedRequest } from "./refused-request.ts";

const tooLarge = (): RefusedRequest =>
  new RefusedRequest("too-large", `A request may have at most ${LIMITS.requestBytes} bytes.`);

async function readBodyOfUnknownLength(request: Request): Promise<string> {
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
const SKIP_CHECKS_UP_TO_LENGTH = 4096;
/** An input lies five levels down in a request. */
const BODY_DEPTH = LIMITS.depth + 5;

function checkDepthAndBatchSizes(body: SendRequest | PollRequest): void {
  // The decoder lets unknown fields pass, and a failed batch is stored with them.
  if (nestsDeeperThan(body, BODY_DEPTH)) {
    throw new InvalidMessage(`The request must be at most ${BODY_DEPTH} levels deep.`);
  }
  for (const { commands } of "batches" in body ? body.batches : []) {
    if (Buffer.byteLength(JSON.stringify(commands)) <= LIMITS.batchBytes) continue;
    throw new RefusedRequest("too-large", `A batch may have at most ${LIMITS.batchBytes} bytes.`);
  }
}

export async function readBody<T extends SendRequest | PollRequest>(
  request: Request,
  decode: (body: unknown) => T,
): Promise<T> {
  const { headers } = request;
  // A form cannot send this type, and another origin's script cannot without a CORS preflight.
  if (!/^application\/json\s*(;|$)/i.test(headers.get("content-type") ?? "")) {
    throw new RefusedRequest("not-json", "The request's Content-Type must be application/json.");
  }
  const length = headers.get("content-length");
  if (Number(length) > LIMITS.requestBytes) throw tooLarge();
  try {
    const text = await (length === null ? readBodyOfUnknownLength(request) : request.text());
    const body = decode(JSON.parse(text));
    if (text.length > SKIP_CHECKS_UP_TO_LENGTH) checkDepthAndBatchSizes(body);
    return body;
  } catch (error) {
    if (error instanceof RefusedRequest) throw error;
    // What is left is the sender's doing: bad JSON, a body that does not decode, or a hang-up half-way.
    const reason =
      error instanceof InvalidMessage ? error.message : "The request's body is not complete JSON.";
    throw new RefusedRequest("malformed", reason);
  }
}
