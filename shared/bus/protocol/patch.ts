// A response is hashed, patched and stored as one text, so that a device need not parse it to patch it.
import type { WirePatch, WireResponse } from "./wire.ts";

/** JSON of a list: `[]`, `[data]` or `[data, true]`. A list would turn `undefined` into `null`. */
export function responseText({ data, parsed }: Pick<WireResponse, "data" | "parsed">): string {
  return JSON.stringify(data === undefined ? [] : parsed ? [data, parsed] : [data]);
}

export const CHECKSUM_FACTOR = 0x9e3779b1;

/** A polynomial of the UTF-16 code units. A browser's own digests are async, which ends an IndexedDB transaction. */
export function checksumOf(text: string): number {
  let sum = 1;
  for (let index = 0; index < text.length; index++)
    sum = (Math.imul(sum, CHECKSUM_FACTOR) + text.charCodeAt(index)) | 0;
  return sum >>> 0;
}

/** Gives `undefined` where the result is not the server's, as when the stored base is damaged. */
export function applyPatch(base: string, { parts, checksum }: WirePatch): string | undefined {
  const text = parts
    .map((part) => (typeof part === "string" ? part : base.slice(part[0], part[0] + part[1])))
    .join("");
  return checksumOf(text) === checksum ? text : undefined;
}
