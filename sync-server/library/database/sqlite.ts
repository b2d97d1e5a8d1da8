import { sql } from "kysely";
import type { Dialect } from "./dialect.ts";

const INDEX = "insert into books_search (rowid, search_text) values (new.number, new.search_text);";
const UNINDEX = `insert into books_search (books_search, rowid, search_text)
  values ('delete', old.number, old.search_text);`;

export const sqlite: Dialect = {
  text: "text",
  integer: "integer",
  beginMigration: ["begin immediate"],
  // The text is folded and split before it is stored, so the tokenizer has only spaces to find.
  searchIndex: [
    `create virtual table books_search using fts5 (search_text, content = 'books', content_rowid = 'number',
      tokenize = 'ascii', detail = 'none', columnsize = 0, prefix = '1 2')`,
    `create trigger books_added after insert on books begin ${INDEX} end`,
    `create trigger books_removed after delete on books begin ${UNINDEX} end`,
    `create trigger books_edited after update of search_text on books begin ${UNINDEX} ${INDEX} end`,
  ],
  matches(terms) {
    const pattern = terms
      .map(({ forms, whole }) => `(${forms.map((form) => `"${form}"${whole ? "" : "*"}`).join(" OR ")})`)
      .join(" AND ");
    return sql`books.number in (select rowid from books_search where books_search match ${pattern})`;
  },
};
