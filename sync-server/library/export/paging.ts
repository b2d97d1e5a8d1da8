import type { Kysely, Selectable } from "kysely";
import type { Title } from "../../../shared/library/catalogue.ts";
import type { Tables } from "../database/tables.ts";
import { toTitle } from "../features/catalogue/book-rows.ts";

/** Each page is a query of its own, so that a slow download holds no transaction open. */
export const PAGE_ROWS = 500;

export async function* paged<Row>(after: (last: Row | undefined) => Promise<Row[]>): AsyncIterable<Row[]> {
  for (let rows = await after(undefined); rows.length > 0; rows = await after(rows.at(-1))) yield rows;
}

export type ExportedCopy = Pick<Selectable<Tables["copies"]>, "barcode" | "state" | "note">;

export interface TitleWithCopies extends Title {
  copies: ExportedCopy[];
}

/** The whole catalogue, in the order in which it was added. */
export async function* titlePages(db: Kysely<Tables>): AsyncIterable<TitleWithCopies[]> {
  const books = db.selectFrom("books").selectAll().orderBy("number").limit(PAGE_ROWS);
  for await (const rows of paged<Tables["books"]>((last) =>
    books.where("number", ">", last?.number ?? 0).execute(),
  )) {
    const byTitle = new Map(rows.map(({ id }) => [id, [] as ExportedCopy[]]));
    const copies = db
      .selectFrom("copies")
      .selectAll()
      .where("book_id", "in", [...byTitle.keys()]);
    for (const copy of await copies.orderBy("barcode").execute()) byTitle.get(copy.book_id)?.push(copy);
    yield rows.map((row) => ({ ...toTitle(row), copies: byTitle.get(row.id) ?? [] }));
  }
}
