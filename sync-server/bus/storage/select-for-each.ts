import { CompiledQuery } from "kysely";
import { isPostgres } from "./postgres.ts";
import type { BusDb } from "./tables.ts";

/** Gives the rows for each set of arguments. */
type SelectForEach<Arguments, Row> = (db: BusDb, list: readonly Arguments[]) => Promise<Row[][]>;

const PLACEHOLDER = /:(\w+)/g;

/**
 * Makes a `select`, with placeholders such as `:client`, that runs for many sets of arguments. On PostgreSQL they
 * take one round trip, and the rows come in no order. SQLite has no round trips, and runs it once for each.
 */
export function selectForEach<Arguments, Row>(
  text: string,
  postgresTypes: Record<keyof Arguments & string, "text" | "bigint">,
): SelectForEach<Arguments, Row> {
  type Name = keyof Arguments & string;
  const names = Object.keys(postgresTypes) as Name[];
  const namesInText = [...text.matchAll(PLACEHOLDER)].map(([, name]) => name as Name);
  const forOne = CompiledQuery.raw(text.replace(PLACEHOLDER, "?"));
  const arrays = names.map((name, index) => `$${index + 1}::${postgresTypes[name]}[]`);
  // `offset 0` keeps the planner from joining whole tables in place of using an index for each.
  const forAll = CompiledQuery.raw(`select given.place, found.*
    from unnest(${arrays}) with ordinality as given (${names.map((name) => `"${name}"`)}, place),
    lateral (select * from (${text.replace(PLACEHOLDER, 'given."$1"')}) as one offset 0) as found`);

  return async (db, list) => {
    if (isPostgres(db)) {
      const parameters = names.map((name) => list.map((given) => given[name]));
      const { rows } = await db.executeQuery<Row & { place: number | string }>({ ...forAll, parameters });
      const found = list.map((): Row[] => []);
      for (const row of rows) found[Number(row.place) - 1]?.push(row);
      return found;
    }
    const found: Row[][] = [];
    for (const given of list) {
      const parameters = namesInText.map((name) => given[name]);
      found.push((await db.executeQuery<Row>({ ...forOne, parameters })).rows);
    }
    return found;
  };
}
