import { type Expression, type RawBuilder, sql } from "kysely";

/** How many copies of a title are neither on loan nor promised. Negative where too many are promised. */
export function spareCopies(bookId: Expression<string>): RawBuilder<number> {
  return sql`((select count(*) from copies where copies.book_id = ${bookId} and copies.state is null)
    - (select count(*) from loans where loans.book_id = ${bookId} and loans.returned_at is null)
    - (select count(*) from holds where holds.book_id = ${bookId}))`;
}
