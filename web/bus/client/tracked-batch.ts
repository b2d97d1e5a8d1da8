import { InvalidMessage } from "../../../shared/bus/errors.ts";
import { byteLength, nestsDeeperThan } from "../../../shared/bus/json.ts";
import type { CommandType, Declaration, Message } from "../../../shared/bus/messages/declarations.ts";
import { encodeMessage } from "../../../shared/bus/messages/encode-message.ts";
import { listedNames } from "../../../shared/bus/messages/listed-names.ts";
import { type Affected, cacheKey, type Prediction } from "../../../shared/bus/messages/predictions.ts";
import { readInput } from "../../../shared/bus/messages/schema.ts";
import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import type { WireCommand, WireMessage } from "../../../shared/bus/protocol/wire.ts";
import type { DebugLog } from "../debug-log.ts";
import { type BatchState, reportedOutcome } from "../outbox/batch-state.ts";
import type { Affects, NewBatch, StoredBatch } from "../storage/format.ts";
import type { Change } from "./types.ts";
import { refusalToAsk, toWireQuery } from "./wire-query.ts";

export type Declarations = ReadonlyMap<string, Declaration>;

/** The sequence number of a batch that this tab has not yet seen in the store. It sorts after all others. */
const NOT_STORED_YET = Number.POSITIVE_INFINITY;

/** A batch as a tab follows it. */
export interface TrackedBatch {
  /** As last read from the store, or as it was handed over. */
  record: StoredBatch;
  state: BatchState;
  /** With their inputs upgraded and validated. */
  readonly commands: Change["commands"];
  readonly predictions: Prediction[];
  /** For a problem: the later ones that did not run because of it. */
  followers?: TrackedBatch[];
  /** How `client.changes` last showed it. */
  change?: Change;
}

export function isStored({ record }: TrackedBatch): boolean {
  return record.sequence !== NOT_STORED_YET;
}

/** What `status.waiting` counts. It leaves out a problem that a restore has put back in the outbox. */
export function hasNoOutcomeYet({ state }: TrackedBatch): boolean {
  return !reportedOutcome(state);
}

/**
 * An accepted batch still counts, on a response that does not include it yet. So does one that is being undone,
 * until the server has answered: the restored backup may have it after all.
 */
export function isPredicted({ state }: TrackedBatch): boolean {
  if (state.kind === "waiting" || state.kind === "undoing") return !state.earlier;
  return state.kind === "accepted";
}

const isPrediction = (affected: Affected): affected is Prediction => affected.kind === "prediction";

function declarationOf(declarations: Declarations, { name, version = 1 }: WireMessage): CommandType {
  const declared = declarations.get(name);
  if (declared?.kind === "command" && version <= declared.upgrades.length + 1) return declared;
  throw new InvalidMessage(`${name} is not among the commands given to createClient.`);
}

function readCommands(
  declarations: Declarations,
  { commands: messages, sentAt }: StoredBatch,
  user: string,
): { commands: Change["commands"]; affected: Affected[] } {
  const affected: Affected[] = [];
  const commands = messages.map((message) => {
    const declared = declarationOf(declarations, message);
    const input = readInput(declared, message);
    affected.push(...declared.affects(input, { user, sentAt }));
    return { name: message.name, input };
  });
  return { commands, affected };
}

/** Names each query or collection once, however many of the batch's commands affect it. */
function toAffects(allAffected: Affected[]): Affects[] {
  const byKey = new Map<string, Affects>();
  for (const affected of allAffected) {
    const target = isPrediction(affected) ? affected.target : affected;
    const { name } = target;
    const key = cacheKey(target);
    if (byKey.has(key)) continue;
    if (isPrediction(affected) && affected.everyVariant) byKey.set(key, { key, name, everyVariant: true });
    else if (target.kind !== "query" || !refusalToAsk(target)) byKey.set(key, toWireQuery(target));
  }
  return [...byKey.values()];
}

function checkLimit(holds: boolean, limit: string): void {
  if (!holds) throw new InvalidMessage(`A batch may have ${limit}.`);
}

/** Notes on a new batch what its commands create and need, and the files that they name. */
function noteNames(record: StoredBatch, declarations: Declarations, commands: Change["commands"]): void {
  const listsNames = (command: WireMessage): unknown => {
    const { files, needs, creates } = declarationOf(declarations, command);
    return files ?? needs ?? creates;
  };
  if (!commands.some(listsNames)) return;
  const creates = new Set<string>();
  const needs = new Set<string>();
  let fileCount = 0;
  for (const [index, command] of commands.entries()) {
    const declared = declarationOf(declarations, command);
    const files = listedNames(declared, "files", command.input).map((id) => ({ id }));
    if (files.length > 0) (record.commands[index] as WireCommand).files = files;
    fileCount += files.length;
    for (const name of listedNames(declared, "needs", command.input)) if (!creates.has(name)) needs.add(name);
    for (const name of listedNames(declared, "creates", command.input)) creates.add(name);
  }
  const { namesPerBatch, filesPerBatch } = LIMITS;
  checkLimit(fileCount <= filesPerBatch, `at most ${filesPerBatch} files`);
  checkLimit(
    creates.size + needs.size <= namesPerBatch,
    `at most ${namesPerBatch} names in creates and needs`,
  );
  if (creates.size > 0) record.creates = [...creates];
  if (needs.size > 0) record.needs = [...needs];
}

/** Makes a new batch. Throws an `InvalidMessage` for one that the server could never take. */
export function prepareBatch(
  declarations: Declarations,
  messages: Message[],
  user: string,
  fields: Pick<NewBatch, "id" | "sentAt" | "meta">,
): TrackedBatch {
  const { commandsPerBatch, depth, batchBytes } = LIMITS;
  checkLimit(messages.length > 0 && messages.length <= commandsPerBatch, `1 to ${commandsPerBatch} commands`);
  // Predictions see what the server will see: the input after its trip through JSON.
  const wireCommands = messages.map((message) =>
    encodeMessage(declarationOf(declarations, message), message),
  );
  checkLimit(
    !wireCommands.some(({ input }) => nestsDeeperThan(input, depth)),
    `inputs at most ${depth} levels deep`,
  );
  checkLimit(
    Object.values(fields.meta ?? {}).every((value) => typeof value === "string"),
    "only texts in its meta",
  );
  const json = JSON.stringify(wireCommands) + JSON.stringify(fields);
  // No character takes more than three bytes, so most batches need no counting.
  checkLimit(json.length * 3 <= batchBytes || byteLength(json) <= batchBytes, `at most ${batchBytes} bytes`);

  // V8 is several times slower where fields follow a spread.
  const { id, sentAt, meta } = fields;
  const record: StoredBatch = {
    id,
    sentAt,
    meta,
    sequence: NOT_STORED_YET,
    commands: wireCommands,
    affects: [],
  };
  const { commands, affected } = readCommands(declarations, record, user);
  record.affects = toAffects(affected);
  noteNames(record, declarations, commands);
  return { record, state: { kind: "waiting" }, commands, predictions: affected.filter(isPrediction) };
}

/**
 * Works out the commands and predictions of a batch from another tab, or from before a reload.
 * One that this version of the app cannot read is still sent and listed, but has none of either.
 */
export function reviveBatch(
  declarations: Declarations,
  record: StoredBatch,
  user: string,
  log: DebugLog,
): Pick<TrackedBatch, "commands" | "predictions"> {
  try {
    const { commands, affected } = readCommands(declarations, record, user);
    return { commands, predictions: affected.filter(isPrediction) };
  } catch (error) {
    log(`Batch ${record.sequence} cannot be read, and is shown without its commands.`, error);
    return { commands: [], predictions: [] };
  }
}
