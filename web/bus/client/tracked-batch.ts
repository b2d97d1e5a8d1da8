import { InvalidMessage } from "../../../shared/bus/errors.ts";
import { byteLength, nestsDeeperThan } from "../../../shared/bus/json.ts";
import type { Collection, Declaration, Message, Query } from "../../../shared/bus/messages/declarations.ts";
import type { Affected, Prediction } from "../../../shared/bus/messages/predictions.ts";
import { readInput } from "../../../shared/bus/messages/schema.ts";
import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import type { Outcome, WireMessage, WireQuery } from "../../../shared/bus/protocol/wire.ts";
import type { NewBatch, StoredBatch } from "../storage/format.ts";
import type { Change } from "./types.ts";

export type Declarations = ReadonlyMap<string, Declaration>;

/** A batch as a page sees it. */
export interface Outgoing {
  /** Until it is stored, its sequence number is infinite. */
  batch: StoredBatch;
  commands: Change["commands"];
  predictions: Prediction[];
  /** Whether its predictions count. */
  shown?: boolean;
  /** Where an engine has stored it, which this page may not have seen yet. */
  handed?: string;
  change?: Change;
  /** Set where this page sent it, until the outcome is known. */
  tell?(outcome: Outcome): void;
}

export function toWire(target: Query | Collection): WireQuery {
  const { name } = target;
  return target.kind === "query"
    ? { key: target.key, name, version: target.version, input: target.input }
    : { key: name, name };
}

/** A query that the server would refuse the whole request for. */
export function isPastLimits({ key, input }: WireQuery): boolean {
  return key.length > LIMITS.queryBytes || nestsDeeperThan(input, LIMITS.depth);
}

const isPrediction = (affected: Affected): affected is Prediction => affected.kind === "prediction";

function read(declarations: Declarations, batch: StoredBatch, user: string): [Outgoing, Affected[]] {
  const affected: Affected[] = [];
  const commands = batch.commands.map((message) => {
    const declared = declarations.get(message.name);
    if (declared?.kind !== "command" || (message.version ?? 1) > declared.upgrades.length + 1) {
      throw new InvalidMessage(`${message.name} is not among the commands given to createClient.`);
    }
    const input = readInput(declared, message);
    affected.push(...declared.affects(input, { user, sentAt: batch.sentAt }));
    return { name: message.name, input };
  });
  return [{ batch, commands, predictions: affected.filter(isPrediction) }, affected];
}

/** Throws an `InvalidMessage` for a batch that the server could never take. */
export function prepare(
  declarations: Declarations,
  messages: Message[],
  user: string,
  fields: Pick<NewBatch, "id" | "sentAt" | "meta">,
): Outgoing {
  const limit = (holds: boolean, what: string): void => {
    if (!holds) throw new InvalidMessage(`A batch may have ${what}.`);
  };
  const { commandsPerBatch, depth, batchBytes } = LIMITS;
  limit(messages.length > 0 && messages.length <= commandsPerBatch, `1 to ${commandsPerBatch} commands`);
  limit(!messages.some(({ input }) => nestsDeeperThan(input, depth)), `inputs at most ${depth} levels deep`);
  limit(
    Object.values(fields.meta ?? {}).every((value) => typeof value === "string"),
    "only texts in its meta",
  );
  // Predictions see what the server will see: the input after its trip through JSON.
  const json = JSON.stringify(messages.map(({ name, version, input }) => ({ name, version, input })));
  limit(byteLength(json + JSON.stringify(fields)) <= batchBytes, `at most ${batchBytes} bytes`);

  const batch: StoredBatch = {
    ...fields,
    sequence: Number.POSITIVE_INFINITY,
    commands: JSON.parse(json) as WireMessage[],
    affects: [],
  };
  const [item, affected] = read(declarations, batch, user);
  batch.affects = affected
    .map((one) => toWire(isPrediction(one) ? one.target : one))
    .filter((query) => !isPastLimits(query));
  item.shown = true;
  return item;
}

/** A batch that this version cannot read is still sent and listed, with no predictions and no inputs. */
export function revive(declarations: Declarations, batch: StoredBatch, user: string): Outgoing {
  try {
    return read(declarations, batch, user)[0];
  } catch {
    return { batch, commands: [], predictions: [] };
  }
}
