import type { Query } from "../../../shared/bus/messages/declarations.ts";
import { decodeOutput } from "../../../shared/bus/messages/output.ts";
import type { DebugLog } from "../debug-log.ts";

/** A response may itself be `undefined`, so having one is told by this wrapper. */
export interface Held<Response> {
  data: Response;
}

export function parseResponse<Response>(
  query: Query<Response>,
  json: string,
  log: DebugLog,
): Held<Response> | undefined {
  try {
    const [data, parsed] = JSON.parse(json) as unknown[];
    return { data: decodeOutput(query.name, query.response, data, parsed) };
  } catch (error) {
    // It is damaged, or in an older shape. A view in use asks for a fresh one in any case.
    log(`The cached response to ${query.name} cannot be read.`, error);
    return undefined;
  }
}
