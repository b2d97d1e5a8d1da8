import type { WireBatch, WireMessage } from "../../../shared/bus/protocol/wire.ts";

/** What a row of the error queue keeps, so that the work can be run again. */
export type FailedWork =
  { kind: "batch"; batch: WireBatch; user: { id: string } } | { kind: "deferred"; message: WireMessage };

/** As stored in `bus_errors.payload`. */
type Payload = { batch: WireBatch; user: { id: string } } | { deferred: WireMessage };

const MAX_ERROR_LENGTH = 8000;

export function encodeFailedWork(work: FailedWork): string {
  const payload: Payload =
    work.kind === "batch" ? { batch: work.batch, user: work.user } : { deferred: work.message };
  return JSON.stringify(payload);
}

export function decodeFailedWork(json: string): FailedWork {
  const payload = JSON.parse(json) as Payload;
  return "batch" in payload ? { kind: "batch", ...payload } : { kind: "deferred", message: payload.deferred };
}

/** The text for `bus_errors.error`. */
export function describeError(error: unknown): string {
  const text = error instanceof Error ? (error.stack ?? error.message) : String(error);
  // PostgreSQL cannot store a NUL.
  return text.replaceAll("\0", "").slice(0, MAX_ERROR_LENGTH);
}
