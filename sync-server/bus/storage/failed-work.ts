import { inspect, isDeepStrictEqual } from "node:util";
import { deserialize, serialize } from "node:v8";
import type { WireBatch, WireMessage } from "../../../shared/bus/protocol/wire.ts";
import { attempt } from "../../../shared/bus/values/encode.ts";
import { findOddities, throughJson } from "../../../shared/bus/values/plain.ts";

type Sender = { id: string };

/** What a row of the error queue keeps, so that the work can be run again. */
export type FailedWork =
  /** `isUserWhole` is false where only the user's id could be stored. */
  | { kind: "batch"; batch: WireBatch; user: Sender; isUserWhole: boolean }
  | { kind: "deferred"; message: WireMessage };

interface StoredSender {
  user: Sender;
  /** A user that JSON would change, such as one with a date or a BigInt: V8's serialisation, in base64. */
  exactUser?: string;
  idOnly?: true;
}

/** As stored in `bus_errors.payload`. */
type Payload = ({ batch: WireBatch } & StoredSender) | { deferred: WireMessage };

const MAX_ERROR_LENGTH = 8000;

/** Never throws, whatever `authenticate` gave: the batch must reach the error queue. */
function encodeSender(user: Sender): StoredSender {
  const encoded = attempt((): StoredSender => {
    if (findOddities("user", user).length === 0) return { user };
    const exact = attempt(() => serialize(user));
    if (exact.ok && isDeepStrictEqual(deserialize(exact.value), user)) {
      return { user: { id: user.id }, exactUser: exact.value.toString("base64") };
    }
    // An instance of a class is kept as its JSON, without its methods.
    return { user: { ...(throughJson(user) as object), id: user.id } };
  });
  return encoded.ok ? encoded.value : { user: { id: user.id }, idOnly: true };
}

export function encodeFailedBatch(batch: WireBatch, user: Sender): string {
  return JSON.stringify({ batch, ...encodeSender(user) } satisfies Payload);
}

export function encodeFailedDeferred(message: WireMessage): string {
  return JSON.stringify({ deferred: message } satisfies Payload);
}

export function decodeFailedWork(json: string): FailedWork {
  const payload = JSON.parse(json) as Payload;
  if ("deferred" in payload) return { kind: "deferred", message: payload.deferred };
  const { batch, exactUser, idOnly } = payload;
  const user = exactUser ? (deserialize(Buffer.from(exactUser, "base64")) as Sender) : payload.user;
  return { kind: "batch", batch, user, isUserWhole: !idOnly };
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
