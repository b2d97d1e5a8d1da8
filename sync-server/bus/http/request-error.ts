import type { ErrorReply } from "../../../shared/bus/protocol/wire.ts";

export function jsonResponse(json: string, status = 200, retryAfter?: number): Response {
  const headers: Record<string, string> = { "content-type": "application/json", "cache-control": "no-store" };
  if (retryAfter) headers["retry-after"] = String(retryAfter);
  return new Response(json, { status, headers });
}

/** A request that is refused whole. */
export class RequestError extends Error {
  readonly status: number;
  readonly code: string;
  /** In seconds. */
  readonly retryAfter: number | undefined;

  constructor(status: number, code: string, reason: string, retryAfter?: number) {
    super(reason);
    this.status = status;
    this.code = code;
    this.retryAfter = retryAfter;
  }

  toResponse(): Response {
    const body: ErrorReply = { error: { code: this.code, reason: this.message } };
    return jsonResponse(JSON.stringify(body), this.status, this.retryAfter);
  }
}
