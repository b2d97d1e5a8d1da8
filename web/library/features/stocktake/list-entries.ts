import type { Message } from "../../../../shared/bus/index.ts";
import { SetCopyState } from "../../../../shared/library/copies.ts";
import { CheckIn } from "../../../../shared/library/loans.ts";
import { MarkReshelved, type ShelfScan, UndoShelfScan } from "../../../../shared/library/stocktake.ts";
import type { Findings, MissingCopy, Oddity } from "../../../../shared/library/stocktake-rules.ts";
import { inShelfOrder } from "../../../../shared/library/stocktake-shelves.ts";
import { inTextOrder, type Records, titleOfCopy } from "../staff/records.ts";
import { oddityText, placeName } from "./wording.ts";

export type EntryKind = Oddity | "missing";

/** A line of the list, on screen or on paper. */
export interface Entry {
  kind: EntryKind;
  barcode: string;
  title: ReturnType<typeof titleOfCopy>;
  /** Where to go: the shelf on which it was scanned, or its own if it is missing. */
  shelf: string;
  remark: string;
  scannedAt?: number;
  /** The command that takes it off the list. */
  remedy(): Message<"command">;
  mayBeAtDesk?: boolean;
}

const REMEDIES: Record<Oddity, (scan: ShelfScan, records: Records) => Message<"command">> = {
  out: ({ barcode }, { loans }) => CheckIn({ barcode, loanId: loans.get(barcode)?.id }),
  found: ({ barcode }) => SetCopyState({ barcode, state: null }),
  misplaced: ({ id }) => MarkReshelved({ id }),
  unknown: ({ id }) => UndoShelfScan({ id }),
};

function missingEntry({ barcode, mayBeAtDesk }: MissingCopy, records: Records): Entry {
  const title = titleOfCopy(records, barcode);
  return {
    kind: "missing",
    barcode,
    title,
    shelf: title.shelf ?? "",
    remark: mayBeAtDesk ? "It may be the copy that waits at the desk. Scan the books there to tell." : "",
    remedy: () => SetCopyState({ barcode, state: "lost", note: "Missing at a stocktake" }),
    mayBeAtDesk,
  };
}

function oddEntry(kind: Oddity, scan: ShelfScan, records: Records): Entry {
  const { barcode, shelf, at } = scan;
  // Someone may have looked for it since, in vain.
  const isLostSince = kind === "found" && (records.copies.get(barcode)?.since ?? 0) > at;
  return {
    kind,
    barcode,
    title: titleOfCopy(records, barcode),
    shelf: shelf === null ? placeName(shelf) : shelf,
    remark: isLostSince
      ? "It was marked as lost after this scan. See that it is still there."
      : oddityText(kind, barcode, records),
    scannedAt: at,
    remedy: () => REMEDIES[kind](scan, records),
  };
}

/** All that was found amiss, in shelf order. */
export function entriesOf(findings: Findings, records: Records): Entry[] {
  const oddities = Object.keys(REMEDIES) as Oddity[];
  return [
    ...findings.missing.map((copy) => missingEntry(copy, records)),
    ...oddities.flatMap((kind) => findings[kind].map((scan) => oddEntry(kind, scan, records))),
  ].sort(
    (a, b) =>
      (a.shelf === b.shelf ? 0 : inShelfOrder(a.shelf, b.shelf)) ||
      inTextOrder(a.title.title, b.title.title) ||
      inTextOrder(a.barcode, b.barcode),
  );
}
