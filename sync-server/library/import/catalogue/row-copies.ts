import type { BookField } from "../../../../shared/library/import/options.ts";
import { splitList } from "../../export/cell-text.ts";
import { readCopies, splitBarcodes } from "../cells/copies.ts";
import { type Absence, readAbsences } from "../cells/copy-states.ts";
import { type Warn, wholeNumberIn } from "../cells/text.ts";
import { quoted } from "../file-problem.ts";
import type { Body } from "../list/table-kind.ts";
import type { Row } from "../table/table.ts";
import { type Cells, cellsOf, rowsAlike } from "./row-cells.ts";

/** Three rows of one book, each with its own barcode, are three copies if each says 3, or if they say 1, 2 and 3. */
function rowsOfOneCopy(body: Body<BookField>): Set<Row> {
  if (body.mapping.copies.length === 0 || body.mapping.barcode.length === 0) return new Set();
  const countOf = (row: Row): number => wholeNumberIn(cellsOf(body, row, () => {})("copies")[0] ?? "") ?? 0;
  const barcodesOf = (row: Row): string[] => cellsOf(body, row, () => {})("barcode").flatMap(splitBarcodes);
  const rows = body.rows.filter((row) => countOf(row) > 0 && barcodesOf(row).length === 1);
  const repeatsTheTotal = (group: Row[]): boolean => {
    const labelled = new Set(group.flatMap(barcodesOf)).size;
    return group.every((row) => countOf(row) === labelled);
  };
  // 1 and 2 may as well be two purchases.
  const isNumbered = (group: Row[]): boolean =>
    group.length > 2 && group.every((row, at) => countOf(row) === at + 1);
  const book: BookField[] = ["title", "subtitle", "author", "isbn"];
  const several = rows.filter((row) => countOf(row) > 1);
  if (several.length === 0) return new Set();
  return new Set([
    ...rowsAlike(body, several, [...book, "copies"])
      .filter(repeatsTheTotal)
      .flat(),
    ...rowsAlike(body, rows, book).filter(isNumbered).flat(),
  ]);
}

const RANGE = /^\D{0,9}(\d+) ?(?:-|to) ?\D{0,9}(\d+)$/;

/** Which labels are on the books is for the librarian to say, so a range is not filled in. */
function warnOfRange(copies: (string | null)[], warn: Warn): void {
  const [barcode, next] = copies;
  if (!barcode || next !== null) return;
  const [, first, last] = RANGE.exec(barcode) ?? [];
  if (Number(last) - Number(first) + 1 !== copies.length) return;
  warn(
    `${quoted(barcode)} looks like a range, and was taken as one barcode. To give each copy its own, list them between semicolons.`,
  );
}

/** @param split gives the barcodes in a cell */
export function absencesIn(
  cells: Cells,
  barcodes: (string | null)[],
  warn: Warn,
  split = splitBarcodes,
): (Absence | undefined)[] | undefined {
  const items = (field: BookField): string[] => cells(field).flatMap((cell) => split(cell));
  const [lost, damaged, repair, withdrawn] = [
    items("lost"),
    items("damaged"),
    items("repair"),
    items("withdrawn"),
  ];
  const notes = cells("state-notes").flatMap(splitList);
  return readAbsences(barcodes, { lost, damaged, repair, withdrawn, notes }, warn);
}

/** Gives one entry for each of a row's copies: its barcode, or `null`. */
export function copyReader(body: Body<BookField>): (row: Row, cells: Cells, warn: Warn) => (string | null)[] {
  const single = rowsOfOneCopy(body);
  return (row, cells, warn) => {
    const count = single.has(row) ? "" : (cells("copies")[0] ?? "");
    const copies = readCopies(count, cells("barcode").flatMap(splitBarcodes), warn);
    warnOfRange(copies, warn);
    return copies;
  };
}
