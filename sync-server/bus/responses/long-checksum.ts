import { endianness } from "node:os";
import { CHECKSUM_FACTOR } from "../../../shared/bus/protocol/patch.ts";

/** A text passes through this a piece at a time. */
const scratch = new Uint16Array(8192);
const scratchBytes = Buffer.from(scratch.buffer);
const isBigEndian = endianness() === "BE";

function addUnits(sumSoFar: number, units: Uint16Array): number {
  const factor = CHECKSUM_FACTOR | 0;
  const squared = Math.imul(factor, factor);
  const cubed = Math.imul(squared, factor);
  const toTheFourth = Math.imul(cubed, factor);
  let sum = sumSoFar | 0;
  let at = 0;
  for (; at + 4 <= units.length; at += 4) {
    const ofFour =
      Math.imul(units[at] as number, cubed) +
      Math.imul(units[at + 1] as number, squared) +
      Math.imul(units[at + 2] as number, factor) +
      (units[at + 3] as number);
    sum = (Math.imul(sum, toTheFourth) + ofFour) | 0;
  }
  for (; at < units.length; at++) sum = (Math.imul(sum, factor) + (units[at] as number)) | 0;
  return sum;
}

/**
 * Gives what `checksumOf` does, several times faster for a long text: an array is read faster than a string, and
 * the products of four code units need not wait for each other.
 */
export function longChecksumOf(text: string): number {
  let sum = 1;
  for (let start = 0; start < text.length; start += scratch.length) {
    const piece = text.slice(start, start + scratch.length);
    scratchBytes.write(piece, "utf16le");
    if (isBigEndian) scratchBytes.swap16();
    sum = addUnits(sum, scratch.subarray(0, piece.length));
  }
  return sum >>> 0;
}
