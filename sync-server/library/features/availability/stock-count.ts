import { type Kysely, sql } from "kysely";
import type { UnavailableTitle } from "../../../../shared/library/availability.ts";
import type { UnavailableRow } from "../../database/rows/catalogue.ts";
import type { Tables } from "../../database/tables.ts";
import { spareCopies } from "../copies/stock.ts";

/** By title. */
export type UnavailableRows = Map<string, UnavailableRow>;

/** Which of these titles have no copy free, going by their copies, loans and holds. With no ids, of all titles. */
export async function countUnavailable(db: Kysely<Tables>, ids?: string[]): Promise<UnavailableRows> {
  const rows = await db
    .selectFrom("books")
    .leftJoin("copies as stocked", (join) =>
      join.onRef("stocked.book_id", "=", "books.id").on("stocked.state", "is", null),
    )
    .leftJoin("loans as lent", (join) =>
      join.onRef("lent.barcode", "=", "stocked.barcode").on("lent.returned_at", "is", null),
    )
    .select(["books.id", "stocked.barcode", "lent.due_on"])
    .$if(ids !== undefined, (query) => query.where("books.id", "in", ids ?? []))
    .where(spareCopies(sql.ref("books.id")), "<=", 0)
    .execute();

  const byTitle = new Map<string, typeof rows>();
  for (const row of rows) byTitle.set(row.id, [...(byTitle.get(row.id) ?? []), row]);
  const counted: UnavailableRows = new Map();
  for (const [book_id, copies] of byTitle) {
    counted.set(book_id, {
      book_id,
      copies: new Set(copies.flatMap(({ barcode }) => barcode ?? [])).size,
      due_on: JSON.stringify([...new Set(copies.flatMap(({ due_on }) => due_on ?? []))].sort()),
    });
  }
  return counted;
}

/** What the last count of these titles found. With no ids, of all titles. */
export async function readUnavailable(db: Kysely<Tables>, ids?: string[]): Promise<UnavailableRows> {
  if (ids?.length === 0) return new Map();
  const all = db.selectFrom("unavailable_titles").selectAll();
  const rows = await (ids ? all.where("book_id", "in", ids) : all).execute();
  return new Map(rows.map((row) => [row.book_id, row]));
}

export function differingTitles(stored: UnavailableRows, counted: UnavailableRows): string[] {
  return [...new Set([...stored.keys(), ...counted.keys()])].filter((id) => {
    const [before, after] = [stored.get(id), counted.get(id)];
    return before?.copies !== after?.copies || before?.due_on !== after?.due_on;
  });
}

export function toUnavailableTitle({ book_id, copies, due_on }: UnavailableRow): UnavailableTitle {
  return { id: book_id, copies, dueOn: JSON.parse(due_on) };
}
