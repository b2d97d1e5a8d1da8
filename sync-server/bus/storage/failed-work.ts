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
const MAX_CAUSES = 3;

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

function withCauses(error: unknown, depth = 0): unknown[] {
  const hasCause = error instanceof Error && error.cause !== undefined && depth < MAX_CAUSES;
  return hasCause ? [error, ...withCauses(error.cause, depth + 1)] : [error];
}

function textOf(error: unknown): string {
  const text = error instanceof Error ? (error.stack ?? error.message) : error;
  return typeof text === "string" ? text : inspect(error);
}

/** The text for `bus_errors.error`. Anything at all may have been thrown. */
export function describeError(error: unknown): string {
  const described = attempt(() => {
    const chain = withCauses(error);
    // The errors share the length equally, so that a wrapper that quotes a long statement leaves room for its cause.
    const texts = chain.map((one) => textOf(one).slice(0, MAX_ERROR_LENGTH / chain.length));
    // PostgreSQL cannot store a NUL.
    return texts.join("\nCaused by: ").replaceAll("\0", "");
  });
  return described.ok ? described.value : "An error that cannot be read.";
}
