// A response or a row is parsed on the server, which keeps undeclared fields from leaving it. A device parses
// it again, to check what it has cached against its own version of the schema, unless that would change it.
import { attempt, refusalOfOddities } from "../values/encode.ts";
import { findOddities, isPlainCopy, isSameValue, throughJson } from "../values/plain.ts";
import { parse, type Schema } from "./schema.ts";

export interface EncodedOutput<Out> {
  output: Out;
  /** `output` as it travels. */
  data: unknown;
  /** A second parse would change or refuse `data`, as with a schema that turns cents into units. */
  parsed?: true;
}

/** Throws an `InvalidMessage`, which names the field, for a value that no device could read as it is meant. */
export function encodeOutput<Out>(
  name: string,
  schema: Schema<unknown, Out>,
  given: unknown,
): EncodedOutput<Out> {
  const output = parse(name, schema, given);
  // The usual case: the schema changed nothing, so it will change nothing the second time.
  if (isPlainCopy(output, given)) return { output, data: output };

  let data: unknown = output;
  const arrived = attempt(() => {
    if (!isPlainCopy(output, output)) data = throughJson(output);
    return parse(name, schema, data);
  });
  if (arrived.ok && isSameValue(arrived.value, output)) return { output, data };
  const oddities = findOddities(name, output);
  if (oddities.length === 0) return { output, data, parsed: true };
  throw refusalOfOddities(oddities, arrived);
}

export function decodeOutput<Out>(
  name: string,
  schema: Schema<unknown, Out>,
  data: unknown,
  parsed: unknown,
): Out {
  return parsed || data === undefined ? (data as Out) : parse(name, schema, data);
}
