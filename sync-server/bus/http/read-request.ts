import { InvalidMessage } from "../../../shared/bus/errors.ts";
import { nestsDeeperThan } from "../../../shared/bus/json.ts";
import { decodeFrame, FRAME_TYPE } from "../../../shared/bus/protocol/frame.ts";
import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import type { Envelope, SendRequest } from "../../../shared/bus/protocol/wire.ts";
import { RefusedRequest } from "./refused-request.ts";

const tooLarge = (): RefusedRequest =>
  new RefusedRequest("too-large", `A request may have at most ${LIMITS.requestBytes} bytes.`);

async function readBodyOfUnknownLength(request: Request): Promise<Buffer> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const part of (request.body ?? []) as AsyncIterable<Uint8Array>) {
    size += part.length;
    if (size > LIMITS.requestBytes) throw tooLarge();
    parts.push(part);
  }
  return Buffer.concat(parts);
}

/** No body this short can be past the limit on a batch, or deep enough to do harm. */
const SKIP_CHECKS_UP_TO_LENGTH = 4096;
/** An input lies five levels down in a request. */
const BODY_DEPTH = LIMITS.depth + 5;

function checkDepthAndBatchSizes(body: Envelope & Partial<SendRequest>): void {
  // The decoder lets unknown fields pass, and a failed batch is stored with them.
  if (nestsDeeperThan(body, BODY_DEPTH)) {
    throw new InvalidMessage(`The request must be at most ${BODY_DEPTH} levels deep.`);
  }
  for (const { commands } of body.batches ?? []) {
    if (Buffer.byteLength(JSON.stringify(commands)) <= LIMITS.batchBytes) continue;
    throw new RefusedRequest("too-large", `A batch may have at most ${LIMITS.batchBytes} bytes.`);
  }
}

async function readOrRefuse<T>({ headers }: Request, read: (hasLength: boolean) => Promise<T>): Promise<T> {
  const length = headers.get("content-length");
  if (Number(length) > LIMITS.requestBytes) throw tooLarge();
  try {
    return await read(length !== null);
  } catch (error) {
    if (error instanceof RefusedRequest) throw error;
    // What is left is the sender's doing: bad JSON, a body that does not decode, or a hang-up half-way.
    const reason =
      error instanceof InvalidMessage ? error.message : "The request's body is not complete JSON.";
    throw new RefusedRequest("malformed", reason);
  }
}

export async function readBody<T extends Envelope>(
  request: Request,
  decode: (body: unknown) => T,
): Promise<T> {
  // A form cannot send this type, and another origin's script cannot without a CORS preflight.
  if (!/^application\/json\s*(;|$)/i.test(request.headers.get("content-type") ?? "")) {
    throw new RefusedRequest("not-json", "The request's Content-Type must be application/json.");
  }
  return await readOrRefuse(request, async (hasLength) => {
    const text = hasLength ? await request.text() : String(await readBodyOfUnknownLength(request));
    const body = decode(JSON.parse(text));
    if (text.length > SKIP_CHECKS_UP_TO_LENGTH) checkDepthAndBatchSizes(body);
    return body;
  });
}

export async function readFrame<T>(
  request: Request,
  decode: (body: unknown, bytes: Uint8Array) => T,
): Promise<T> {
  // No form can send this type either.
  if (request.headers.get("content-type") !== FRAME_TYPE) {
    throw new RefusedRequest("not-bytes", `The request's Content-Type must be ${FRAME_TYPE}.`);
  }
  return await readOrRefuse(request, async (hasLength) => {
    const frame = hasLength
      ? new Uint8Array(await request.arrayBuffer())
      : await readBodyOfUnknownLength(request);
    const { json, bytes } = decodeFrame(frame);
    return decode(JSON.parse(json), bytes);
  });
}
