// Drizzle reads a row by position, and Kysely gives it by name, which loses one of a join's two `id` columns.
// Kysely passes a driver only a statement's text, so a comment at its end says how the rows are wanted.
import type { Statement } from "better-sqlite3";
import type pg from "pg";

export type RowShape = "arrays" | "objects";

const MARKS: Record<RowShape, string> = {
  arrays: "\n/* for Drizzle, as arrays */",
  objects: "\n/* for Drizzle, as objects */",
};

/**
 * The types that Drizzle parses itself, from PostgreSQL's text: `bigint`, `date`, `timestamp`, `timestamptz` and
 * `interval`, then arrays of the last four and of `numeric`.
 */
const LEFT_AS_TEXT = new Set([20, 1082, 1114, 1184, 1186, 1182, 1115, 1185, 1187, 1231]);

export function markForDrizzle(text: string, shape: RowShape): string {
  return text + MARKS[shape];
}

/** Has a newly prepared statement give its rows as its text asks. */
export function shapeSqliteRows(statement: Statement, text: string): Statement {
  return statement.reader && text.endsWith(MARKS.arrays) ? statement.raw() : statement;
}

/** What to give `pg` for a statement, so that it gives its rows as the text asks. */
export function shapePostgresRows(text: string, { getTypeParser }: typeof pg.types): string | pg.QueryConfig {
  const asArrays = text.endsWith(MARKS.arrays);
  if (!asArrays && !text.endsWith(MARKS.objects)) return text;
  const parserOf: typeof getTypeParser = (type: number, format?: "text" | "binary") =>
    LEFT_AS_TEXT.has(type) ? String : getTypeParser(type, format);
  return { text, types: { getTypeParser: parserOf }, ...(asArrays && { rowMode: "array" }) };
}
