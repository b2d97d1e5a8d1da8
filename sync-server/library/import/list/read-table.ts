import { type Field, IMPORT_LIMITS, type ImportOptions } from "../../../../shared/library/import/options.ts";
import type { Layout, LineNote } from "../../../../shared/library/import/report.ts";
import { TITLE_ID_COLUMN } from "../../export/cell-text.ts";
import { cleanText, isPlaceholder } from "../cells/text.ts";
import { FileProblem, quoted } from "../file-problem.ts";
import { filledWidth, type Table } from "../table/table.ts";
import { workOutLayout } from "./layout.ts";
import { type List, listOf, type Reading } from "./list.ts";
import { type DataRow, repeatCheck, rowsSkipped, shapeCheck } from "./row-checks.ts";
import type { TableKind } from "./table-kind.ts";

/** The most that a cell of Excel holds. Every field's own limit is lower, and warns. */
const CELL_LENGTH = 32_767;
/** Each is held in memory for every row. */
const MOST_CONSULTED = 24;
const MOST_WARNED_SINGLY = 3;

export async function readTable<Name extends Field, Entry>(
  kind: TableKind<Name, Entry>,
  table: Table,
  options: ImportOptions,
): Promise<List<Entry>> {
  const { layout, mapping, firstLine } = workOutLayout(kind, table, options);
  const imported = [...new Set(Object.values<number[]>(mapping).flat())];
  const isUnread = (index: number): boolean => {
    const name = layout.columns[index]?.name ?? "";
    const field = kind.recognise(name)?.field;
    const skippedByChoice = field !== undefined && options.mapping?.[field] !== undefined;
    return !imported.includes(index) && !skippedByChoice && name !== TITLE_ID_COLUMN;
  };
  const consulted = layout.columns
    .map(({ name, examples }, index) => ({ name, number: index + 1, examples }))
    .filter(({ name, number }) => isUnread(number - 1) && kind.consults?.(name))
    .sort((a, b) => b.examples.length - a.examples.length)
    .slice(0, MOST_CONSULTED);
  const { rows, filled } = await readDataRows(table, layout, firstLine, [
    ...imported,
    ...consulted.map(({ number }) => number - 1),
  ]);

  const columns = imported.flatMap((index) => layout.columns[index] ?? []);
  const renumbered = Object.entries<number[]>(mapping).map(([field, from]) => [
    field,
    from.map((at) => imported.indexOf(at)),
  ]);
  const unread = consulted
    .map(({ name, number }, at) => ({ name, number, index: imported.length + at }))
    .filter(({ number }) => filled.has(number - 1));
  const readEntry = kind.rowReader({
    rows,
    columns,
    mapping: Object.fromEntries(renumbered),
    options,
    unread,
  });
  const checkShape = shapeCheck(table, layout, rows);
  const checkRepeat = repeatCheck(columns);

  function* readings(): Iterable<Reading<Entry>> {
    for (const row of rows) {
      const warnings: string[] = [];
      const warn = (reason: string): void => void warnings.push(reason);
      const entry = checkShape(row, warn) ?? checkRepeat(row, warn) ?? readEntry(row, warn);
      yield { line: row.line, entry, warnings };
    }
  }

  const warnings = [
    ...table.warnings,
    ...rowsSkipped(kind, table, layout, options),
    ...unreadWarnings(
      [...filled].filter(isUnread).sort((a, b) => a - b),
      layout,
    ),
  ];
  return listOf({ layout, rows: rows.length, warnings }, readings(), kind.writesOf);
}

/** Holds only the columns at `indexes`, and notes which of the file's columns hold data. */
async function readDataRows(
  table: Table,
  layout: Layout,
  firstLine: number,
  indexes: number[],
): Promise<{ rows: DataRow[]; filled: Set<number> }> {
  const rows: DataRow[] = [];
  const filled = new Set<number>();
  const header = table.top.find(({ line }) => line === layout.headerLine);
  // In a text file, a row with more cells than the header is rejected with a reason of its own.
  const widest = Math.min(
    table.sheet === null && header ? header.cells.length : Infinity,
    IMPORT_LIMITS.columns,
  );
  for await (const { line, cells } of table.rows()) {
    if (line < firstLine) continue;
    if (rows.length === IMPORT_LIMITS.rows) {
      const limit = IMPORT_LIMITS.rows.toLocaleString("en");
      throw new FileProblem(`Line ${line}: the file has more than the limit of ${limit} rows. Split it.`);
    }
    const wanted = indexes.map((index) => cells[index]?.slice(0, CELL_LENGTH) ?? "");
    rows.push({ line, cells: wanted, width: cells.length, filledWidth: filledWidth(cells) });
    for (let index = 0; index < Math.min(cells.length, widest); index++) {
      if (!filled.has(index) && !isPlaceholder(cleanText(cells[index] ?? ""))) filled.add(index);
    }
  }
  return { rows, filled };
}

/** One warning for each column, or one for them all where there are many. */
function unreadWarnings(indexes: number[], { columns, headerLine }: Layout): LineNote[] {
  const names = indexes.map((index) => quoted(columns[index]?.name ?? `Column ${index + 1}`));
  const reasons =
    names.length > MOST_WARNED_SINGLY
      ? [`These ${names.length} columns hold data that was not imported: ${names.join(", ")}.`]
      : names.map((name) => `The column ${name} holds data that was not imported.`);
  return reasons.map((reason) => ({ line: headerLine || 1, reason }));
}
