import { setImmediate } from "node:timers/promises";
import { stringify } from "csv-stringify/sync";
import type { Kysely } from "kysely";
import type { ExportKind } from "../../../shared/library/export/exports.ts";
import type { Tables } from "../database/tables.ts";
import { guardText } from "./cell-text.ts";
import { SHEETS, type Sheet } from "./sheets.ts";

export function exportCsv(db: Kysely<Tables>, kind: ExportKind): AsyncGenerator<string> {
  return writeCsv(db, SHEETS[kind]);
}

/** The byte-order mark tells Excel that it is UTF-8. Quotes keep a cell whole where the separator is `;`. */
export async function* writeCsv(db: Kysely<Tables>, { header, pages }: Sheet): AsyncGenerator<string> {
  yield stringify([header], { bom: true, record_delimiter: "windows" });
  for await (const rows of pages(db)) {
    yield stringify(rows, {
      record_delimiter: "windows",
      quoted_match: /[;\t\r\n]/,
      cast: { string: guardText },
    });
    // SQLite answers at once, so without this no other request would get a turn.
    await setImmediate();
  }
}
