import { hash } from "node:crypto";
import { responseText } from "../../../shared/bus/protocol/patch.ts";
import type { WireResponse } from "../../../shared/bus/protocol/wire.ts";

/** What a query's handler gave, written out once. */
export interface Content {
  /** See `responseText`. */
  readonly text: string;
  readonly hash: string;
  readonly parsed?: true;
}

/** The first 132 bits of the SHA-256. */
export function hashOf(text: string): string {
  return hash("sha256", text, "base64url").slice(0, 22);
}

export function contentOf(output: Pick<WireResponse, "data" | "parsed">): Content {
  const text = responseText(output);
  return { text, hash: hashOf(text), parsed: output.parsed };
}

/** The `data` and `parsed` of a `WireResponse` as JSON, each after a comma. */
export function wholeFields({ text, parsed }: Content): string {
  const data = text.slice(1, parsed ? -",true]".length : -1);
  return (data && `,"data":${data}`) + (parsed ? ',"parsed":true' : "");
}
