import type { CopyState } from "../../../../shared/library/copies.ts";
import type { ShelfScan } from "../../../../shared/library/stocktake.ts";
import type { Oddity } from "../../../../shared/library/stocktake-rules.ts";
import { type Records, titleOfCopy } from "../staff/records.ts";

const STATES: Record<CopyState, string> = {
  lost: "lost",
  damaged: "damaged",
  repair: "in repair",
  withdrawn: "withdrawn",
};

export function placeName(shelf: ShelfScan["shelf"]): string {
  return shelf === null ? "The desk" : shelf || "No particular shelf";
}

export function oddityText(oddity: Oddity, barcode: string, records: Records): string {
  switch (oddity) {
    case "unknown":
      return "No copy in the catalogue has this barcode.";
    case "found":
      return `It is recorded as ${STATES[records.copies.get(barcode)?.state ?? "lost"]}.`;
    case "out":
      return "It is recorded as out.";
    case "misplaced":
      return `It belongs on ${titleOfCopy(records, barcode).shelf}.`;
  }
}
