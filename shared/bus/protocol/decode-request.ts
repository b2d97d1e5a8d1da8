import { InvalidMessage } from "../errors.ts";
import { isRecord, nestsDeeperThan } from "../json.ts";
import { LIMITS } from "./limits.ts";
import type { PollRequest, SendRequest } from "./wire.ts";

type Fields = Record<string, unknown>;

function expect(holds: boolean, path: string, what: string): asserts holds {
  if (!holds) throw new InvalidMessage(`${path} must be ${what}.`);
}

function record(value: unknown, path: string): Fields {
  expect(isRecord(value), path, "an object");
  return value;
}

function whole(value: unknown, path: string, least = 0): void {
  expect(Number.isSafeInteger(value) && (value as number) >= least, path, `a whole number from ${least}`);
}

function time(value: unknown, path: string): void {
  expect(Number.isFinite(value), path, "a time in milliseconds");
}

function text(value: unknown, path: string, most: number): void {
  const fits = typeof value === "string" && value.length > 0 && value.length <= most;
  expect(fits && !value.includes("\0"), path, `text of 1 to ${most} characters`);
}

function id(value: unknown, path: string): void {
  const fits = typeof value === "string" && /^[\w-]{8,64}$/.test(value);
  expect(fits, path, "8 to 64 letters, digits, dashes or underscores");
}

function list(value: unknown, path: string, most: number, each: (item: Fields, path: string) => void): void {
  expect(Array.isArray(value) && value.length <= most, path, `a list of at most ${most}`);
  for (const [index, item] of value.entries()) each(record(item, `${path}[${index}]`), `${path}[${index}]`);
}

function message({ name, version, input }: Fields, path: string): void {
  text(name, `${path}.name`, LIMITS.nameLength);
  if (version !== undefined) whole(version, `${path}.version`, 1);
  expect(!nestsDeeperThan(input, LIMITS.depth), `${path}.input`, `at most ${LIMITS.depth} levels deep`);
}

function query(fields: Fields, path: string): void {
  message(fields, path);
  text(fields.key, `${path}.key`, LIMITS.queryBytes);
  if (fields.cursor !== undefined) text(fields.cursor, `${path}.cursor`, LIMITS.queryBytes);
}

function batchRef(fields: Fields, path: string): void {
  id(fields.id, `${path}.id`);
  whole(fields.sequence, `${path}.sequence`, 1);
}

function batch(fields: Fields, path: string): void {
  batchRef(fields, path);
  time(fields.sentAt, `${path}.sentAt`);
  list(fields.commands, `${path}.commands`, LIMITS.commandsPerBatch, message);
  if (fields.replaces !== undefined)
    batchRef(record(fields.replaces, `${path}.replaces`), `${path}.replaces`);
  if (fields.meta === undefined) return;
  const values = Object.values(record(fields.meta, `${path}.meta`));
  expect(
    values.every((value) => typeof value === "string"),
    `${path}.meta`,
    "an object of texts",
  );
}

function envelope(body: unknown): Fields {
  const fields = record(body, "The request");
  id(fields.nonce, "nonce");
  id(fields.client, "client");
  text(fields.user, "user", LIMITS.nameLength);
  whole(fields.settled, "settled");
  if (fields.previous !== undefined) {
    const previous = record(fields.previous, "previous");
    batchRef(previous, "previous");
    time(previous.at, "previous.at");
  }
  return fields;
}

/** Throws an `InvalidMessage` that names the field. Unknown fields pass, for newer clients. */
export function decodeSend(body: unknown): SendRequest {
  const fields = envelope(body);
  time(fields.now, "now");
  list(fields.queries, "queries", LIMITS.queriesPerRequest, query);
  let last = fields.settled as number;
  list(fields.batches, "batches", LIMITS.batchesPerRequest, (item, path) => {
    batch(item, path);
    expect((item.sequence as number) > last, `${path}.sequence`, `above ${last}`);
    last = item.sequence as number;
  });
  return body as SendRequest;
}

export function decodePoll(body: unknown): PollRequest {
  const fields = envelope(body);
  whole(fields.holdMs, "holdMs");
  list(fields.watched, "watched", LIMITS.queriesPerRequest, query);
  list(fields.failed, "failed", LIMITS.queriesPerRequest, batchRef);
  const cursors = Object.entries(record(fields.cursors, "cursors"));
  expect(cursors.length <= LIMITS.topicsPerPoll + 2, "cursors", `for at most ${LIMITS.topicsPerPoll} topics`);
  for (const [stream, cursor] of cursors) {
    text(stream, "A stream's name", LIMITS.nameLength + "topic:".length);
    if (cursor !== null) text(cursor, "A cursor", LIMITS.nameLength);
  }
  return body as PollRequest;
}
