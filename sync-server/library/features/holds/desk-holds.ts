import type { MemberQueue } from "../../../../shared/library/holds.ts";
import type { Work } from "../app.ts";

// A hold that staff place is an entry in the member's own queue, so there is one line for a title.

interface Wish {
  memberId: string;
  bookId: string;
}

/** A device's times are corrected anew for each request, so they may be out by as long as one takes. */
const CLOCK_DOUBT_MS = 60_000;

const takenBackSubject = (bookId: string): string => `taken-back:${bookId}`;

export async function listQueues({ db }: Pick<Work, "db">, memberIds: string[]): Promise<MemberQueue[]> {
  const entries = await db
    .selectFrom("queue_entries")
    .select(["member_id", "book_id", "added_at"])
    .where("member_id", "in", memberIds)
    .orderBy("added_at")
    .orderBy("book_id")
    .execute();
  const queues = new Map<string, MemberQueue>();
  for (const { member_id, book_id, added_at } of entries) {
    const queue = queues.get(member_id) ?? { memberId: member_id, books: [] };
    queue.books.push({ bookId: book_id, since: added_at });
    queues.set(member_id, queue);
  }
  return [...queues.values()];
}

/** `at` is when the member asked, so a desk that was offline costs them no place in the line. */
export async function placeHold(
  { db, session }: Work,
  { memberId, bookId }: Wish,
  at: number,
): Promise<void> {
  const { books, holds, loans, members, notices, settings } = session;
  const member = await members.get(await members.currentId(memberId));
  const book = await books.get(bookId);
  // Another desk has lent it to them since they asked.
  if (await loans.hasBorrowedSince(member.id, bookId, at)) return;
  member.addToQueue(book, { ...(await settings.get()), queueLimit: Infinity });
  await members.save();
  await db
    .updateTable("queue_entries")
    .set({ added_at: at })
    .where((eb) => eb.and({ member_id: member.id, book_id: bookId }))
    .where("added_at", ">", at)
    .execute();
  await notices.withdraw(member.id, takenBackSubject(bookId));
  holds.reviewBook(bookId);
}

export async function takeBackHold(
  { db, session }: Work,
  { memberId, bookId }: Wish,
  at: number,
): Promise<void> {
  const { books, holds, members, notices } = session;
  const member = await members.find(await members.currentId(memberId));
  if (!member) return;
  await members.save();
  const entry = await db
    .selectFrom("queue_entries")
    .select("added_at")
    .where((eb) => eb.and({ member_id: member.id, book_id: bookId }))
    .executeTakeFirst();
  // A wait that began later is a new wish, which this desk never saw.
  if (!entry || entry.added_at > at + CLOCK_DOUBT_MS) return;
  const alwaysEmail = await holds.isReady(member.id, bookId);
  member.removeFromQueue(bookId);
  const text = `“${(await books.get(bookId)).title}” was taken off your queue at the desk.`;
  await notices.send(
    member.id,
    { subject: takenBackSubject(bookId), kind: "hold-ended", text },
    { alwaysEmail },
  );
}
