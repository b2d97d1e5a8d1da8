import { promisify } from "node:util";
import { gzip } from "node:zlib";
import { encodeFrame, FRAME_TYPE } from "../../../shared/bus/protocol/frame.ts";
import type { ErrorReply } from "../../../shared/bus/protocol/wire.ts";
import type { RefusedRequest } from "./refused-request.ts";

/** A shorter reply fits in TCP's first round trip anyway. */
const COMPRESS_FROM_LENGTH = 12_000;
/** Matches `gzip` in `Accept-Encoding`, unless it has `q=0`. */
const ACCEPTS_GZIP = /\bgzip\s*(,|$|;\s*q=(1|0\.0*[1-9]))/i;

const compress = promisify(gzip);

function jsonHeaders(): Record<string, string> {
  return { "content-type": "application/json", "cache-control": "no-store" };
}

/**
 * Compresses a long reply. A page of a collection repeats the same few keys, and shrinks several times over.
 */
export function replyResponse(request: Request, json: string): Response | Promise<Response> {
  const headers = jsonHeaders();
  if (
    json.length < COMPRESS_FROM_LENGTH ||
    !ACCEPTS_GZIP.test(request.headers.get("accept-encoding") ?? "")
  ) {
    return new Response(json, { status: 200, headers });
  }
  headers["content-encoding"] = "gzip";
  return compress(json, { level: 4 }).then((body) => new Response(body, { headers }));
}

/** A file's bytes come only behind a line of JSON, in the answer to a POST. The headers are a second guard. */
export function frameResponse(json: string, bytes: Uint8Array): Response {
  const headers = {
    "content-type": FRAME_TYPE,
    "content-disposition": "attachment",
    "content-security-policy": "default-src 'none'; sandbox",
    "x-content-type-options": "nosniff",
    "cache-control": "no-store",
  };
  return new Response(encodeFrame(json, bytes), { headers });
}

export function errorResponse(
  { code, message, status, retryAfterSeconds }: RefusedRequest,
  wipe?: number,
): Response {
  const headers = jsonHeaders();
  if (retryAfterSeconds) headers["retry-after"] = String(retryAfterSeconds);
  const body: ErrorReply = { error: { code, reason: message }, wipe };
  return new Response(JSON.stringify(body), { status, headers });
}
