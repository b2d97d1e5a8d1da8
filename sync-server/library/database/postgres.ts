import { sql } from "kysely";
import type { Dialect } from "./dialect.ts";

// PostgreSQL's own parser and dictionaries are bypassed, so that it finds just what SQLite finds.
const WORDS = "array_to_tsvector(string_to_array(search_text, ' '))";

export const postgres: Dialect = {
  text: 'text collate "C"',
  integer: "bigint",
  beginMigration: ["begin", "select pg_advisory_xact_lock(hashtext('library_schema'))"],
  searchIndex: [`create index books_search on books using gin ((${WORDS}))`],
  matches(terms) {
    const pattern = terms
      .map(({ forms, whole }) => `(${forms.map((form) => `'${form}'${whole ? "" : ":*"}`).join(" | ")})`)
      .join(" & ");
    return sql`${sql.raw(WORDS)} @@ ${pattern}::tsquery`;
  },
};
