import type { WireMessage } from "../protocol/wire.ts";
import { withDefaults } from "../values/defaults.ts";
import { encodeValue } from "../values/encode.ts";
import type { Message } from "./declarations.ts";
import { readInput } from "./schema.ts";

/** Gives a message as it is stored and sent. Throws an `InvalidMessage` that names the field at fault. */
export function encodeMessage(
  declared: Parameters<typeof readInput>[0],
  { name, version, input }: Message,
): WireMessage {
  const read = (value: unknown): unknown => readInput(declared, { version, input: value });
  const encoded = withDefaults(encodeValue(name, input, read), read);
  return encoded === undefined ? { name, version } : { name, version, input: encoded };
}
