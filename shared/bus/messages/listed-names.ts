import { InvalidMessage } from "../errors.ts";
import type { CommandType, Names } from "./declarations.ts";

/** Calls one of a command's functions that list names, and checks what it gives. No name comes twice. */
export function listedNames(
  declared: CommandType,
  list: "creates" | "needs" | "files",
  input: unknown,
): string[] {
  const given: Names = declared[list]?.(input) ?? [];
  if (Array.isArray(given) && given.every((name) => typeof (name ?? "") === "string"))
    return [...new Set(given.filter((name) => typeof name === "string"))];
  throw new InvalidMessage(`${declared.name}.${list} must return a list of texts.`);
}
