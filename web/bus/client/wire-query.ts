import { nestsDeeperThan } from "../../../shared/bus/json.ts";
import type { Collection, Query } from "../../../shared/bus/messages/declarations.ts";
import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import type { Refusal, WireQuery } from "../../../shared/bus/protocol/wire.ts";
import { throughJson } from "../../../shared/bus/values/plain.ts";

export function toWireQuery(target: Query | Collection): WireQuery {
  const { name } = target;
  if (target.kind === "collection") return { key: name, name };
  const { key, version, input, invalid } = target;
  return { key, name, version, input: invalid ? undefined : throughJson(input) };
}

/** Such a query would stop a whole request, here or on the server, so it is never asked. */
export function refusalToAsk(query: Query): Refusal | undefined {
  if (query.invalid) return { code: "invalid", reason: query.invalid };
  const { key, input } = toWireQuery(query);
  const isPastLimits = key.length > LIMITS.queryBytes || nestsDeeperThan(input, LIMITS.depth);
  return isPastLimits ? { code: "invalid", reason: "This query is too large to ask." } : undefined;
}
