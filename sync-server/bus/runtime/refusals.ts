import { inspect } from "node:util";
import { InvalidMessage, Rejection } from "../../../shared/bus/errors.ts";
import { readInput } from "../../../shared/bus/messages/schema.ts";
import type { Refusal, WireMessage } from "../../../shared/bus/protocol/wire.ts";

export const FORBIDDEN: Refusal = { code: "forbidden", reason: "You are not allowed to do this." };

/** Plain JavaScript may give a number for a code, and no client takes a reply whose code is not text. */
export function refusalOf({ code, message }: Pick<Rejection, "code" | "message">): Refusal {
  const asText = (value: unknown): string => (typeof value === "string" ? value : inspect(value));
  return { code: asText(code), reason: asText(message) };
}

/**
 * Reads a client's input. One that does not fit its schema is the sender's mistake, so it is a `Rejection`.
 */
export function readInputOrReject(declared: Parameters<typeof readInput>[0], message: WireMessage): unknown {
  try {
    return readInput(declared, message);
  } catch (error) {
    throw error instanceof InvalidMessage ? new Rejection(error.message, "invalid") : error;
  }
}
