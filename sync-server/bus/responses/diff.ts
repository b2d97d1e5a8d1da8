// Describes a text as stretches of another, and what lies between them. Each character is looked at a bounded
// number of times, whatever the texts are. The result is small, but not the smallest possible.
import type { WirePatch } from "../../../shared/bus/protocol/wire.ts";
import { BLOCK, hashBlock, indexBlocks, rollHash } from "./block-index.ts";
import { endOfMatch, startOfMatch } from "./extend-match.ts";

/** The text from `start` up to `end` is in the base too, `shift` characters further on. */
interface Match {
  start: number;
  end: number;
  shift: number;
}

/** A match of this length is taken with no look for a better one. */
const LONG_MATCH = 1024;

/** Long enough to tell one row from another, where rows have much in common. */
const PROBE_LENGTH = 200;
/** Sending this many characters costs less than indexing the base in the hope of finding them. */
const MOST_LEFT_UNSEARCHED = 400;

/**
 * Finds a match that covers all of the text but its ends, as when a list gains a row at one end and loses one at the
 * other. It needs no index of the base, which is most of a full search's time.
 */
function findSoleMatch(base: string, text: string): Match[] | undefined {
  if (text.length < 4 * MOST_LEFT_UNSEARCHED) return undefined;
  const middle = text.length >>> 1;
  const place = base.indexOf(text.slice(middle, middle + PROBE_LENGTH));
  if (place < 0) return undefined;
  const shift = place - middle;
  const start = startOfMatch(base, text, middle, shift, 0);
  const end = endOfMatch(base, text, middle, shift);
  return text.length - (end - start) <= MOST_LEFT_UNSEARCHED ? [{ start, end, shift }] : undefined;
}

/** In the text's order, with no overlap. */
function findMatches(base: string, text: string): Match[] {
  const placesOf = indexBlocks(base);

  function matchAfter(last: Match): Match | undefined {
    let best: Match | undefined;
    let searchEnd = text.length - BLOCK + 1;
    // It starts with the blocks that span the last match's end, since what ended that tells one row from another.
    let at = Math.max(0, last.end - BLOCK + 1);
    for (let hash = hashBlock(text, at); at < searchEnd; hash = rollHash(hash, text, at++)) {
      for (const place of placesOf(hash, at + last.shift)) {
        const shift = place - at;
        const endToPass = best?.end ?? Math.max(at, last.end) + BLOCK - 1;
        if (text.charCodeAt(endToPass) !== base.charCodeAt(endToPass + shift)) continue;
        const end = endOfMatch(base, text, at, shift);
        if (end <= endToPass) continue;
        // The first match is often with another row. The right one has a block that starts within this block.
        searchEnd = Math.min(searchEnd, end - at < LONG_MATCH ? at + BLOCK : at);
        best = { start: Math.max(at, last.end), end, shift };
      }
    }
    return best && { ...best, start: startOfMatch(base, text, best.start, best.shift, last.end) };
  }

  const matches: Match[] = [];
  for (let match = matchAfter({ start: 0, end: 0, shift: 0 }); match; match = matchAfter(match)) {
    matches.push(match);
  }
  return matches;
}

/** Gives the parts from which `applyPatch` makes `text`. */
export function diff(base: string, text: string): WirePatch["parts"] {
  // Most changes are in one place, which leaves little between the common ends to search.
  const prefixEnd = endOfMatch(base, text, 0, 0);
  const suffixShift = base.length - text.length;
  const earliestSuffix = Math.max(prefixEnd, prefixEnd - suffixShift);
  const suffixStart = startOfMatch(base, text, text.length, suffixShift, earliestSuffix);
  const baseBetween = base.slice(prefixEnd, suffixStart + suffixShift);
  const textBetween = text.slice(prefixEnd, suffixStart);
  const between = findSoleMatch(baseBetween, textBetween) ?? findMatches(baseBetween, textBetween);

  const parts: WirePatch["parts"] = [];
  let covered = 0;
  function copy(start: number, end: number, shift: number): void {
    if (start > covered) parts.push(text.slice(covered, start));
    if (end > start) parts.push([start + shift, end - start]);
    covered = end;
  }
  copy(0, prefixEnd, 0);
  for (const { start, end, shift } of between) copy(prefixEnd + start, prefixEnd + end, shift);
  copy(suffixStart, text.length, suffixShift);
  return parts;
}
