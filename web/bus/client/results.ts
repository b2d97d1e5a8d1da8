import type { CommandType } from "../../../shared/bus/messages/declarations.ts";
import { decodeOutput } from "../../../shared/bus/messages/output.ts";
import type { Outcome, WireAcceptance } from "../../../shared/bus/protocol/wire.ts";
import type { DebugLog } from "../debug-log.ts";
import type { StoredBatch } from "../storage/format.ts";
import type { Declarations } from "./tracked-batch.ts";

/** Gives a batch's outcome as the app gets it. */
export type DecodeOutcome = (outcome: Outcome, batch: StoredBatch) => Outcome;

/** Where this version of the app cannot read a result, the outcome comes without results. */
export function createOutcomeDecoder(declarations: Declarations, log: DebugLog): DecodeOutcome {
  return (outcome, { commands }) => {
    const { results, parsed } = outcome as WireAcceptance;
    if (!results) return outcome;
    try {
      const decoded = commands.map(({ name }, index) => {
        const schema = (declarations.get(name) as CommandType | undefined)?.result;
        const data = results[index] ?? null;
        return schema && data !== null ? decodeOutput(name, schema, data, parsed?.includes(index)) : data;
      });
      return { status: "accepted", results: decoded };
    } catch (error) {
      log("A result does not fit its schema, and is left out.", error);
      return { status: "accepted" };
    }
  };
}
