import * as v from "valibot";
import { Barcode } from "../../../../shared/library/fields.ts";
import { withoutFrame } from "../../../../shared/library/framing.ts";
import type { ShelfScan, Stocktake } from "../../../../shared/library/stocktake.ts";
import { isPartOf, odditiesOf } from "../../../../shared/library/stocktake-rules.ts";
import { shelfmarkOf } from "../../../../shared/library/stocktake-shelves.ts";
import { readScan } from "../catalogue/read-scan.ts";
import { groupedBy, type RowTable } from "../row-table.ts";
import { looksLikeCode } from "../scanning/burst.ts";
import { findBarcode, findCard, type Records, titleOfCopy } from "../staff/records.ts";
import { oddityText } from "./wording.ts";

/** What to tell whoever scanned. Only `counted` and `odd` are recorded, under `barcode`. */
export type Verdict = { heading: string; text: string } & (
  | { kind: "counted" | "odd"; barcode: string }
  | { kind: "unchanged" | "refused"; barcode?: undefined }
);

export interface Counting {
  stocktake: Stocktake;
  scans: RowTable<ShelfScan>;
  shelf: ShelfScan["shelf"];
}

const scansByBarcode = groupedBy<ShelfScan>((scan) => scan.barcode);

const placeKey = (shelf: ShelfScan["shelf"]): string | null => shelf && shelfmarkOf(shelf).folded;

function whyNoLabel(code: string, records: Records): Verdict | undefined {
  const refused = (heading: string, text: string): Verdict => ({ kind: "refused", heading, text });
  if (findCard(records, code)) return refused("A member's card", "Not counted. Scan the label on a book.");
  const { kind } = readScan(code, records, { expected: true });
  if (kind === "isbn") return refused("An ISBN", "Not counted. Scan the library's own label on this book.");
  if (looksLikeCode(code) && v.is(Barcode, code)) return undefined;
  return refused(`“${code}”`, "Not counted. Scan the book's label, or type the number under it.");
}

/** Whether another scan here would say nothing new. */
function isCountedHere(barcode: string, { stocktake, scans, shelf }: Counting, records: Records): boolean {
  const [last] = scansByBarcode(scans, barcode).sort((a, b) => b.at - a.at);
  if (!last || !isPartOf(stocktake, last) || last.reshelved) return false;
  const changedAt = Math.max(
    records.loans.get(barcode)?.lentAt ?? 0,
    records.copies.get(barcode)?.since ?? 0,
  );
  return placeKey(last.shelf) === placeKey(shelf) && last.at >= changedAt;
}

/** Judges a scan by what this device knows, at a cost that does not grow with the count. */
export function judgeScan(code: string, counting: Counting, records: Records): Verdict {
  const known = findBarcode(records, code);
  const refusal = known ? undefined : whyNoLabel(code, records);
  if (refusal) return refusal;

  const barcode = known ?? withoutFrame(code);
  const heading = titleOfCopy(records, barcode).title;
  // All that the records show has happened by now, whatever this device's clock says.
  const scan = { barcode, shelf: counting.shelf, at: Number.POSITIVE_INFINITY };
  const remarks = odditiesOf(scan, records).map((oddity) => oddityText(oddity, barcode, records));
  if (isCountedHere(barcode, counting, records)) {
    return { kind: "unchanged", heading, text: ["Scanned already.", ...remarks].join(" ") };
  }
  const kind = remarks.length > 0 ? "odd" : "counted";
  return { kind, barcode, heading, text: ["Counted.", ...remarks].join(" ") };
}
