import type { ShelfScan } from "../../../../shared/library/stocktake.ts";
import type { Oddity } from "../../../../shared/library/stocktake-rules.ts";
import { COPY_STATE_WORDING } from "../catalogue/copy-states.ts";
import { type Records, titleOfCopy } from "../staff/records.ts";

export function placeName(shelf: ShelfScan["shelf"]): string {
  return shelf === null ? "The desk" : shelf || "No particular shelf";
}

export function oddityText(oddity: Oddity, barcode: string, records: Records): string {
  switch (oddity) {
    case "unknown":
      return "No copy in the catalogue has this barcode.";
    case "found": {
      const state = records.copies.get(barcode)?.state ?? "lost";
      const advice = state === "lost" ? "" : " Keep it off the shelf, unless it is fit to lend.";
      return `It is recorded as ${COPY_STATE_WORDING[state].phrase}.${advice}`;
    }
    case "out":
      return "It is recorded as out.";
    case "misplaced":
      return `It belongs on ${titleOfCopy(records, barcode).shelf}.`;
  }
}
