import { type Expression, type Kysely, type SelectQueryBuilder, sql } from "kysely";
import type { Tables } from "../../database/tables.ts";
import { spareCopies } from "../copies/stock.ts";

const HAS_ROOM = sql<boolean>`(select books_allowed from plans where plans.id = members.plan_id) >
  (select count(*) from loans where loans.member_id = members.id and loans.returned_at is null)
  + (select count(*) from holds where holds.member_id = members.id)`;

const HAS_NO_COPY = sql<boolean>`not exists (select 1 from holds
    where holds.member_id = members.id and holds.book_id = books.id)
  and not exists (select 1 from loans
    where loans.member_id = members.id and loans.book_id = books.id and loans.returned_at is null)`;

const IS_FREE = sql<boolean>`${spareCopies(sql.ref("books.id"))} > 0`;

/** Those of a member's queued books that could be held for them now. */
export async function freeBooksFor(
  db: Kysely<Tables>,
  memberId: string,
  queued: readonly string[],
): Promise<Set<string>> {
  const withRoom = db.selectFrom("members").where("members.id", "=", memberId).where(HAS_ROOM);
  // Most members have no room, and this spares looking at each book in their queue.
  if (!(await withRoom.select("members.id").executeTakeFirst())) return new Set();
  const free = await db
    .selectFrom(["members", "books"])
    .select("books.id")
    .where("members.id", "=", memberId)
    .where("books.id", "in", queued)
    .where(HAS_NO_COPY)
    .where(IS_FREE)
    .execute();
  return new Set(free.map(({ id }) => id));
}

/** Those who wait for a title and may borrow, the longest wait first. Some may have no room for it just now. */
export function lineFor(
  db: Kysely<Tables>,
  bookId: string,
  mayBorrow: Expression<boolean>,
): SelectQueryBuilder<Tables, "queue_entries" | "members" | "books", { id: string }> {
  return db
    .selectFrom("queue_entries")
    .innerJoin("members", "members.id", "queue_entries.member_id")
    .innerJoin("books", "books.id", "queue_entries.book_id")
    .select("members.id")
    .where("books.id", "=", bookId)
    .where(mayBorrow)
    .where(HAS_NO_COPY)
    .orderBy("added_at")
    .orderBy("members.id");
}

/** The member with room who has waited longest for a title, if a copy is free. */
export async function firstInLine(
  db: Kysely<Tables>,
  bookId: string,
  mayBorrow: Expression<boolean>,
): Promise<string | undefined> {
  const first = await lineFor(db, bookId, mayBorrow)
    .where(IS_FREE)
    .where(HAS_ROOM)
    .limit(1)
    .executeTakeFirst();
  return first?.id;
}
