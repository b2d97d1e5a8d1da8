import type { Expression, Kysely } from "kysely";
import * as v from "valibot";
import { deferred } from "../../../../shared/bus/index.ts";
import type { Tables } from "../../database/tables.ts";
import { HAS_NO_COPY } from "../holds/matching.ts";

/** It never leaves the server. */
export const LinesMoved = deferred("LinesMoved", { input: v.object({ bookIds: v.array(v.string()) }) });

export const lineTopic = (bookId: string): string => `line/${bookId}`;

/**
 * The members who wait for a title, in the order in which `firstInLine` considers them. It passes over those who
 * have no room when a copy comes free. They are counted here, since they may have room by then.
 */
export async function membersInLine(
  db: Kysely<Tables>,
  bookId: string,
  mayBorrow: Expression<boolean>,
): Promise<string[]> {
  const line = await db
    .selectFrom("queue_entries")
    .innerJoin("members", "members.id", "queue_entries.member_id")
    .innerJoin("books", "books.id", "queue_entries.book_id")
    .select("members.id")
    .where("books.id", "=", bookId)
    .where(mayBorrow)
    .where(HAS_NO_COPY)
    .orderBy("added_at")
    .orderBy("members.id")
    .execute();
  return line.map(({ id }) => id);
}
