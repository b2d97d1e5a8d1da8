import { nestsDeeperThan } from "../../../shared/bus/json.ts";
import type { Collection, Query } from "../../../shared/bus/messages/declarations.ts";
import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import type { Refusal, WireQuery } from "../../../shared/bus/protocol/wire.ts";

export function toWireQuery(target: Query | Collection): WireQuery {
  const { name } = target;
  return target.kind === "query"
    ? { key: target.key, name, version: target.version, input: target.input }
    : { key: name, name };
}

/** The server would refuse a whole request for such a query, so it is never asked. */
export function refusalToAsk({ key, input }: Query): Refusal | undefined {
  const isPastLimits = key.length > LIMITS.queryBytes || nestsDeeperThan(input, LIMITS.depth);
  return isPastLimits ? { code: "invalid", reason: "This query is too large to ask." } : undefined;
}
