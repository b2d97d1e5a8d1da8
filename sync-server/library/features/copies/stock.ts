import { type Expression, type RawBuilder, sql } from "kysely";
import { GONE_STATES } from "../../../../shared/library/copies.ts";

/** How many copies of a title are in circulation, and neither on loan nor promised. Negative where too many are promised. */
export function spareCopies(bookId: Expression<string>): RawBuilder<number> {
  return sql`((select count(*) from copies where copies.book_id = ${bookId} and copies.state is null
      and not exists (select 1 from loans where loans.barcode = copies.barcode and loans.returned_at is null))
    - (select count(*) from holds where holds.book_id = ${bookId}))`;
}

/** How many copies of a title can be lent, now or once they are back from a loan or a repair. */
export function remainingCopies(bookId: Expression<string>): RawBuilder<number> {
  return sql`(select count(*) from copies where copies.book_id = ${bookId}
    and (copies.state is null or copies.state not in (${sql.join(GONE_STATES)})))`;
}
