// A schema's default may be random, or the time. So it is written into the input once, and every reader gets
// the same: the prediction, another tab, and each try of the consumer.
import { attempt, type Read } from "./encode.ts";
import { isPlainRecord, isSameValue, throughJson } from "./plain.ts";

/** Gives `input` with the fields that only `output` has, where `takes` accepts the field's name. */
function fill(input: unknown, output: unknown, takes: (field: string) => boolean, field = ""): unknown {
  if (input == null) return output != null && takes(field) ? output : input;
  if (Array.isArray(input) && Array.isArray(output)) {
    return input.map((item, index) => fill(item, output[index], takes, field));
  }
  if (!isPlainRecord(input) || !isPlainRecord(output)) return input;
  const filled = Object.keys(output).map((key) => [key, fill(input[key], output[key], takes, key)]);
  return { ...input, ...Object.fromEntries(filled) };
}

/** `input` is plain. It is changed only where `read` then gives exactly what it first gave. */
export function withDefaults(input: unknown, read: Read): unknown {
  const output = read(input);
  const missing = new Set<string>();
  fill(input, output, (field) => !!missing.add(field));
  if (missing.size === 0) return input;

  const filledFrom = (source: unknown, fields: string[]): unknown =>
    throughJson(fill(input, source, (field) => fields.includes(field)));

  /** False where the schema computes or transforms the field, so that parsing its value again changes it. */
  function readsBackAsItIs(field: string): boolean {
    const check = attempt(() => {
      const filled = filledFrom(output, [field]);
      return isSameValue(filledFrom(read(filled), [field]), filled);
    });
    return check.ok && check.value;
  }

  const filled = filledFrom(output, [...missing].filter(readsBackAsItIs));
  const again = attempt(() => read(filled));
  return again.ok && isSameValue(again.value, output) ? filled : input;
}
