import type { Context } from "../app.ts";
import type { Session } from "../session.ts";

export const goneSubject = (bookId: string): string => `gone:${bookId}`;

/** Tells each member in a title's line, once, that it has no copy left, and takes that back when it has one again. */
export async function tellLineOfStock(
  { db }: Context,
  { books, notices }: Session,
  bookId: string,
  remainingCopies: number,
): Promise<void> {
  const isGone = remainingCopies === 0;
  const misinformed = await db
    .updateTable("queue_entries")
    .set({ told_gone: isGone ? 1 : 0 })
    .where("book_id", "=", bookId)
    .where("told_gone", "=", isGone ? 0 : 1)
    .returning("member_id")
    .execute();
  if (misinformed.length === 0) return;
  const subject = goneSubject(bookId);
  const { title } = await books.get(bookId);
  const text = `The library has no copy of “${title}” left to lend. It stays in your queue in case one is found or added.`;
  for (const { member_id } of misinformed) {
    if (isGone) await notices.send(member_id, { subject, kind: "hold-ended", text });
    else await notices.withdraw(member_id, subject);
  }
}
