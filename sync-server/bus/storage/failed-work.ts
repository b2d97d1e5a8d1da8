import { inspect } from "node:util";
import type { WireBatch, WireMessage } from "../../../shared/bus/protocol/wire.ts";
import { attempt } from "../../../shared/bus/values/encode.ts";
import { decodeUser, encodeUser, type StoredUser } from "./stored-user.ts";

/** What a row of the error queue keeps, so that the work can be run again. */
export type FailedWork =
  { kind: "batch"; batch: WireBatch; user: { id: string } } | { kind: "deferred"; message: WireMessage };

/** As stored in `bus_errors.payload`. */
type Payload = ({ batch: WireBatch } & StoredUser) | { deferred: WireMessage };

const MAX_ERROR_LENGTH = 8000;

export function encodeFailedWork(work: FailedWork): string {
  const payload: Payload =
    work.kind === "batch" ? { batch: work.batch, ...encodeUser(work.user) } : { deferred: work.message };
  return JSON.stringify(payload);
}

export function decodeFailedWork(json: string): FailedWork {
  const payload = JSON.parse(json) as Payload;
  if ("deferred" in payload) return { kind: "deferred", message: payload.deferred };
  return { kind: "batch", batch: payload.batch, user: decodeUser(payload) };
}

/** The text for `bus_errors.error`. Anything at all may have been thrown. */
export function describeError(error: unknown): string {
  const described = attempt(() => {
    const text = error instanceof Error ? (error.stack ?? error.message) : error;
    // PostgreSQL cannot store a NUL.
    return (typeof text === "string" ? text : inspect(error)).replaceAll("\0", "").slice(0, MAX_ERROR_LENGTH);
  });
  return described.ok ? described.value : "An error that cannot be read.";
}
