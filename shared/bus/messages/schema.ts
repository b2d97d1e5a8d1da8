import type { StandardSchemaV1 } from "@standard-schema/spec";
import { InvalidMessage } from "../errors.ts";

/** Any synchronous Standard Schema: Valibot, Zod, ArkType and others. */
export type Schema<In = unknown, Out = In> = StandardSchemaV1<In, Out>;

/** Turns the input of one version of a message into the input of the next. */
// biome-ignore lint/suspicious/noExplicitAny: each step names the old shape that it takes
export type Upgrade = (old: any) => unknown;

/** Returns the schema's output, or throws an `InvalidMessage` that names the field at fault. */
export function parse<Out>(name: string, schema: Schema<unknown, Out>, value: unknown): Out {
  const result = schema["~standard"].validate(value);
  if (result instanceof Promise) {
    throw new TypeError(`${name} has an asynchronous schema. Move that check into its consumer.`);
  }
  if (!result.issues) return result.value;
  const [issue] = result.issues;
  const path = issue?.path?.map((part) => String(typeof part === "object" ? part.key : part));
  throw new InvalidMessage(`${[name, ...(path ?? [])].join(".")}: ${issue?.message}`);
}

/** Brings an input written under any earlier version up to date, and validates it. */
export function readInput(
  declared: { name: string; input: Schema | undefined; upgrades: readonly Upgrade[] },
  message: { version?: number; input?: unknown },
): unknown {
  const input = declared.upgrades
    .slice((message.version ?? 1) - 1)
    .reduce((old, upgrade) => upgrade(old), message.input);
  return declared.input && parse(declared.name, declared.input, input);
}
