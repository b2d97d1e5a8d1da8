// better-sqlite3 sets each field of each row through V8's slow interface for C++. For many rows it is faster to
// have it give arrays, and to name the fields here.
import type { Statement } from "better-sqlite3";

/** With fewer rows, asking for the columns' names costs more than is saved. */
const MANY_ROWS = 20;

type Row = Record<string, unknown>;

function nameFields(values: unknown[], names: string[]): Row {
  const row: Row = {};
  for (let index = 0; index < names.length; index++) row[names[index] as string] = values[index];
  return row;
}

/** Replaces the statement's `all` with one that gives the same. It goes by how many rows the last run gave. */
export function speedUpManyRows(statement: Statement): void {
  const readAll = statement.all.bind(statement);
  let gaveManyObjects = false;

  function readAsArrays(parameters: unknown[]): Row[] {
    statement.raw(true);
    try {
      const arrays = readAll(...parameters) as unknown[][];
      // Each time, and after the run: a change of the schema changes what `select *` gives.
      const names = statement.columns().map(({ name }) => name);
      return arrays.map((values) => nameFields(values, names));
    } finally {
      statement.raw(false);
    }
  }

  statement.all = (...parameters) => {
    const rows = gaveManyObjects ? readAsArrays(parameters) : readAll(...parameters);
    // Drizzle's statements give arrays already, and must go on doing so.
    gaveManyObjects = rows.length >= MANY_ROWS && !Array.isArray(rows[0]);
    return rows;
  };
}
