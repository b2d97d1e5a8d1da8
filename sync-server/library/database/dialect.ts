import type { Kysely, RawBuilder, SqlBool } from "kysely";
import type { Term } from "../../../shared/library/search-reading.ts";
import { isPostgres } from "../../bus/index.ts";
import { postgres } from "./postgres.ts";
import { sqlite } from "./sqlite.ts";
import type { Tables } from "./tables.ts";

/** All that the library does differently on SQLite and on PostgreSQL. */
export interface Dialect {
  /** A column type for text that sorts by code point. */
  text: string;
  /** A column type for 64-bit whole numbers. */
  integer: string;
  /** Statements that begin a transaction in which no other node can migrate. */
  beginMigration: string[];
  /** Statements that index `books.search_text`. */
  searchIndex: string[];
  /** True of the books that meet every term. No form holds a quote or a space. */
  matches(terms: readonly Term[]): RawBuilder<SqlBool>;
}

export function dialectOf(db: Kysely<Tables>): Dialect {
  return isPostgres(db) ? postgres : sqlite;
}
