import { isRecord } from "../json.ts";
import type { Reply } from "./wire.ts";

// Checks only the fields that the client relies on. Others pass, so that a newer server can add some.

type Check = (value: unknown) => boolean;

const text: Check = (value) => typeof value === "string";
const number: Check = Number.isFinite;
const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined || check(value);
const list =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);
const oneOf =
  (...allowed: unknown[]): Check =>
  (value) =>
    allowed.includes(value);
const shape =
  (fields: Record<string, Check>): Check =>
  (value) =>
    isRecord(value) && Object.entries(fields).every(([name, check]) => check(value[name]));

const refusal = { code: text, reason: text };
const optionalRefusal = optional(shape(refusal));
const batchRef = { id: text, sequence: Number.isSafeInteger };
const accepted = shape({
  status: oneOf("accepted"),
  results: optional(Array.isArray),
  parsed: optional(list(number)),
});
const refused = shape({ status: oneOf("rejected", "failed"), ...refusal });
const optionalText = optional(text);
const optionalTags = optional(list(text));
const page = shape({
  rows: list((row) => Array.isArray(row) && text(row[0]) && optionalTags(row[3])),
  remaining: number,
  keep: optionalTags,
});
const patch = shape({ parts: list((part) => text(part) || list(number)(part)) });
const response = shape({
  key: text,
  cursor: text,
  hash: optionalText,
  patch: optional(patch),
  page: optional(page),
  error: optionalRefusal,
});

const reply = shape({
  now: number,
  access: optionalText,
  files: optional(list(shape({ id: text, state: text }))),
  restored: oneOf(undefined, "resend", "undo"),
  outcomes: optional(list(shape({ ...batchRef, outcome: (value) => accepted(value) || refused(value) }))),
  snapshot: optional(
    shape({
      timestamp: number,
      recent: list(shape(batchRef)),
      responses: list(response),
    }),
  ),
  streams: optional(
    list(shape({ stream: text, cursor: text, events: list(shape({ name: text })), error: optionalRefusal })),
  ),
});

/** Whether `body` is the server's answer to the request that carried `nonce`. */
export function isReplyTo(nonce: string, body: unknown): body is Reply {
  return reply(body) && (body as Reply).nonce === nonce;
}
