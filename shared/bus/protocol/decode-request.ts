import { InvalidMessage } from "../errors.ts";
import { isRecord, nestsDeeperThan } from "../json.ts";
import { type Download, type FileQuestions, isFileId, type Upload } from "./files.ts";
import { LIMITS } from "./limits.ts";
import type { Envelope, PollRequest, SendRequest } from "./wire.ts";

type Fields = Record<string, unknown>;

function check(holds: boolean, path: string, what: string): asserts holds {
  if (!holds) throw new InvalidMessage(`${path} must be ${what}.`);
}

function readRecord(value: unknown, path: string): Fields {
  check(isRecord(value), path, "an object");
  return value;
}

function checkWholeNumber(value: unknown, path: string, least = 0): void {
  check(Number.isSafeInteger(value) && (value as number) >= least, path, `a whole number from ${least}`);
}

function checkTime(value: unknown, path: string): void {
  check(Number.isFinite(value), path, "a time in milliseconds");
}

function checkText(value: unknown, path: string, most: number): void {
  const fits = typeof value === "string" && value.length > 0 && value.length <= most;
  check(fits && !value.includes("\0"), path, `text of 1 to ${most} characters`);
}

function checkId(value: unknown, path: string): void {
  const fits = typeof value === "string" && /^[\w-]{8,64}$/.test(value);
  check(fits, path, "8 to 64 letters, digits, dashes or underscores");
}

function checkList(
  value: unknown,
  path: string,
  most: number,
  checkItem: (item: Fields, path: string) => void,
): void {
  check(Array.isArray(value) && value.length <= most, path, `a list of at most ${most}`);
  for (const [index, item] of value.entries())
    checkItem(readRecord(item, `${path}[${index}]`), `${path}[${index}]`);
}

function checkMessage({ name, version, input }: Fields, path: string): void {
  checkText(name, `${path}.name`, LIMITS.nameLength);
  if (version !== undefined) checkWholeNumber(version, `${path}.version`, 1);
  check(!nestsDeeperThan(input, LIMITS.depth), `${path}.input`, `at most ${LIMITS.depth} levels deep`);
}

function checkFileId(value: unknown, path: string): void {
  check(isFileId(value), path, "an id that attach gave");
}

function checkNamedFile({ id, size, type, hash }: Fields, path: string): void {
  checkFileId(id, `${path}.id`);
  check(typeof hash === "string" && /^[0-9a-f]{64}$/.test(hash), `${path}.hash`, "a SHA-256 in hexadecimal");
  checkWholeNumber(size, `${path}.size`);
  check(typeof type === "string" && /^[ -~]{0,200}$/.test(type), `${path}.type`, "a media type, or empty");
}

function checkCommand(fields: Fields, path: string): void {
  checkMessage(fields, path);
  if (fields.files !== undefined)
    checkList(fields.files, `${path}.files`, LIMITS.filesPerBatch, checkNamedFile);
}

function checkQuery(fields: Fields, path: string): void {
  checkMessage(fields, path);
  checkText(fields.key, `${path}.key`, LIMITS.queryBytes);
  // Of any length, since a device may hold a long one from an earlier release.
  check(fields.cursor === undefined || typeof fields.cursor === "string", `${path}.cursor`, "text");
  if (fields.hash !== undefined) checkText(fields.hash, `${path}.hash`, LIMITS.nameLength);
}

function checkBatchRef(fields: Fields, path: string): void {
  checkId(fields.id, `${path}.id`);
  checkWholeNumber(fields.sequence, `${path}.sequence`, 1);
}

function checkBatch(fields: Fields, path: string): void {
  checkBatchRef(fields, path);
  checkTime(fields.sentAt, `${path}.sentAt`);
  if (fields.notBefore !== undefined) checkTime(fields.notBefore, `${path}.notBefore`);
  checkList(fields.commands, `${path}.commands`, LIMITS.commandsPerBatch, checkCommand);
  if (fields.replaces !== undefined)
    checkBatchRef(readRecord(fields.replaces, `${path}.replaces`), `${path}.replaces`);
  if (fields.after !== undefined)
    checkList(fields.after, `${path}.after`, LIMITS.namesPerBatch, checkBatchRef);
  if (fields.meta === undefined) return;
  const values = Object.values(readRecord(fields.meta, `${path}.meta`));
  check(
    values.every((value) => typeof value === "string"),
    `${path}.meta`,
    "an object of texts",
  );
}

function readEnvelope(body: unknown): Fields {
  const fields = readRecord(body, "The request");
  checkId(fields.nonce, "nonce");
  checkId(fields.client, "client");
  checkText(fields.user, "user", LIMITS.nameLength);
  checkWholeNumber(fields.settled, "settled");
  if (fields.previous !== undefined) {
    const previous = readRecord(fields.previous, "previous");
    checkBatchRef(previous, "previous");
    checkTime(previous.at, "previous.at");
  }
  check(fields.accepts === undefined || Array.isArray(fields.accepts), "accepts", "a list");
  return fields;
}

/** Throws an `InvalidMessage` that names the field. Unknown fields pass, for newer clients. */
export function decodeSend(body: unknown): SendRequest {
  const fields = readEnvelope(body);
  checkTime(fields.now, "now");
  checkList(fields.queries, "queries", LIMITS.queriesPerRequest, checkQuery);
  let lastSequence = fields.settled as number;
  checkList(fields.batches, "batches", LIMITS.batchesPerRequest, (item, path) => {
    checkBatch(item, path);
    check((item.sequence as number) > lastSequence, `${path}.sequence`, `above ${lastSequence}`);
    lastSequence = item.sequence as number;
  });
  return body as SendRequest;
}

export function decodePoll(body: unknown): PollRequest {
  const fields = readEnvelope(body);
  checkWholeNumber(fields.holdMs, "holdMs");
  checkList(fields.watched, "watched", LIMITS.queriesPerRequest, checkQuery);
  checkList(fields.failed, "failed", LIMITS.queriesPerRequest, checkBatchRef);
  if (fields.resolved !== undefined)
    checkList(fields.resolved, "resolved", LIMITS.queriesPerRequest, checkBatchRef);
  if (fields.access !== undefined) checkText(fields.access, "access", LIMITS.nameLength);
  const cursors = Object.entries(readRecord(fields.cursors, "cursors"));
  // The two beside the topics are `client` and `user`.
  check(cursors.length <= LIMITS.topicsPerPoll + 2, "cursors", `for at most ${LIMITS.topicsPerPoll} topics`);
  for (const [stream, cursor] of cursors) {
    checkText(stream, "A stream's name", LIMITS.nameLength + "topic:".length);
    if (cursor !== null) checkText(cursor, "A cursor", LIMITS.nameLength);
  }
  return body as PollRequest;
}

export function decodeFileQuestions(body: unknown): Envelope & FileQuestions {
  const fields = readEnvelope(body);
  for (const name of ["sending", "reading", "lost"]) {
    const { [name]: ids = [] } = fields;
    const { filesPerRequest } = LIMITS;
    check(Array.isArray(ids) && ids.length <= filesPerRequest, name, `a list of at most ${filesPerRequest}`);
    for (const [index, id] of ids.entries()) checkFileId(id, `${name}[${index}]`);
  }
  return body as Envelope & FileQuestions;
}

function readChunkPlace(body: unknown): Fields {
  const fields = readEnvelope(body);
  checkFileId(fields.file, "file");
  checkWholeNumber(fields.offset, "offset");
  return fields;
}

export function decodeUpload(body: unknown, bytes: Uint8Array): Envelope & Upload {
  return { ...readChunkPlace(body), bytes } as Envelope & Upload;
}

export function decodeDownload(body: unknown): Envelope & Download {
  checkWholeNumber(readChunkPlace(body).length, "length", 1);
  return body as Envelope & Download;
}
