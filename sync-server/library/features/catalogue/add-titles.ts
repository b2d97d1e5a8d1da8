import type { Insertable } from "kysely";
import type { Title } from "../../../../shared/library/catalogue.ts";
import { newBarcode, newId } from "../../../../shared/library/identifiers.ts";
import { recountWords } from "../../database/book-words.ts";
import { chunksOf } from "../../database/chunks.ts";
import type { Tables } from "../../database/tables.ts";
import type { Context, Work } from "../app.ts";
import { toBookRow, toTagRows } from "./book-rows.ts";

export interface NewTitle extends Omit<Title, "id" | "cover" | "unknownIsbn" | "number"> {
  id?: string;
  /** One for each copy. A copy with `null`, or with a barcode that is in use, has one made for it. */
  barcodes: readonly (string | null)[];
}

/** Adds titles with their copies, in bulk. The caller keeps to `TITLE_LIMITS`, and leaves out duplicates. */
export async function addTitles(work: Work, titles: readonly NewTitle[]): Promise<void> {
  const books = titles.map((title) => ({ ...title, id: title.id ?? newId() }));
  await insertTitles(work, books);
  await insertCopies(
    work,
    books.flatMap(({ id, barcodes }) =>
      barcodes.map((given) => ({ book_id: id, barcode: given ?? newBarcode() })),
    ),
  );
  for (const { id } of books) work.session.availability.recount(id);
  await work.session.desk.identifyUnknownCopies();
}

export async function insertTitles({ db }: Context, titles: readonly Title[]): Promise<void> {
  const last = await db.selectFrom("books").select("number").orderBy("number", "desc").limit(1).execute();
  const first = (last[0]?.number ?? 0) + 1;
  const added = titles.map((title, index) => toBookRow(first + index, title));
  for (const rows of chunksOf(added)) await db.insertInto("books").values(rows).execute();
  await recountWords(db, { added });
  for (const rows of chunksOf(titles.flatMap((title, index) => toTagRows(first + index, title)))) {
    await db.insertInto("book_tags").values(rows).execute();
  }
}

/** Gives the barcodes that the copies got: a new one for each that was in use. */
export async function insertCopies(
  context: Context,
  copies: Insertable<Tables["copies"]>[],
): Promise<string[]> {
  const given: string[] = [];
  for (const rows of chunksOf(copies)) {
    const inserted = await context.db
      .insertInto("copies")
      .values(rows.map((copy) => ({ added_at: context.now, ...copy })))
      .onConflict((conflict) => conflict.doNothing())
      .returning("barcode")
      .execute();
    const barcodes = new Set(inserted.map(({ barcode }) => barcode));
    given.push(...barcodes);
    const refused = rows.filter(({ barcode }) => !barcodes.delete(barcode));
    const renewed = refused.map((copy) => ({ ...copy, barcode: newBarcode() }));
    given.push(...(await insertCopies(context, renewed)));
  }
  return given;
}
