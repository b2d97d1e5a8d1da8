import { type Kysely, sql } from "kysely";
import type { Recommendation } from "../../../../shared/library/recommendations.ts";
import type { Tables } from "../../database/tables.ts";
import { remainingCopies } from "../copies/stock.ts";
import type { Member } from "../members/member.ts";
import type { Session } from "../session.ts";
import { generalBooks, type Lead, neighboursBooks, similarBooks } from "./leads.ts";

const COUNT = 6;
/** How many of the latest queued books, and of the latest loans, stand for a member's taste. */
const TASTE = 8;

const byWeight = (a: Lead, b: Lead): number => b.weight - a.weight;

/** The best first, each with its strongest reason. */
function rank(leads: Lead[], known: ReadonlySet<string>): Lead[] {
  const byBook = new Map<string, Lead>();
  for (const lead of leads.toSorted(byWeight)) {
    if (known.has(lead.bookId)) continue;
    const best = byBook.get(lead.bookId);
    if (best) best.weight += lead.weight;
    else byBook.set(lead.bookId, { ...lead });
  }
  // Each further book with the same reason counts for less, so that one author does not fill the list.
  const uses = new Map<string, number>();
  const books = [...byBook.values()].sort(byWeight);
  for (const book of books) {
    const use = (uses.get(book.reason) ?? 0) + 1;
    uses.set(book.reason, use);
    book.weight /= use ** 2;
  }
  return books.sort(byWeight).slice(0, COUNT);
}

async function borrowedBy(db: Kysely<Tables>, memberId: string): Promise<string[]> {
  const loans = db.selectFrom("loans").select("book_id").where("member_id", "=", memberId);
  const rows = await loans.orderBy("lent_at", "desc").orderBy("id").limit(500).execute();
  return rows.flatMap(({ book_id }) => book_id ?? []);
}

/** Leaves out the titles whose every copy is lost or withdrawn. */
async function withoutGone(db: Kysely<Tables>, leads: Lead[]): Promise<Lead[]> {
  if (leads.length === 0) return [];
  const gone = await db
    .selectFrom("copies as marked")
    .select("book_id")
    .where("book_id", "in", [...new Set(leads.map(({ bookId }) => bookId))])
    .where("state", "is not", null)
    .where(remainingCopies(sql.ref("marked.book_id")), "=", 0)
    .execute();
  const goneIds = new Set(gone.map(({ book_id }) => book_id));
  return leads.filter(({ bookId }) => !goneIds.has(bookId));
}

export async function recommend(
  db: Kysely<Tables>,
  session: Session,
  member: Member,
): Promise<Recommendation[]> {
  const borrowed = await borrowedBy(db, member.id);
  const queued = member.queue.bookIds;
  const known = new Set([...queued, ...borrowed]);
  const liked = await session.books.titles([...queued.slice(-TASTE), ...borrowed.slice(0, TASTE)]);
  liked.sort((a, b) => (a.id < b.id ? -1 : 1));

  const dropped = await session.books.list(member.droppedBooks);
  const leads: Lead[] = dropped.map(({ id }, age) => ({
    bookId: id,
    weight: 1e6 / (age + 1),
    reason: "You had this in your queue",
  }));
  for (const { bookId } of leads) known.delete(bookId);

  leads.push(...(await similarBooks(db, liked, 2 * COUNT + Math.min(known.size, 40))));
  leads.push(...(await neighboursBooks(db, member.id, liked)));
  const lendable = await withoutGone(db, leads);
  if (rank(lendable, known).length < COUNT) {
    lendable.push(...(await withoutGone(db, await generalBooks(db, 2 * COUNT + known.size))));
  }

  const reasons = new Map(rank(lendable, known).map(({ bookId, reason }) => [bookId, reason]));
  const books = await session.books.list([...reasons.keys()]);
  return books.map((book) => ({ ...book, reason: reasons.get(book.id) as string }));
}
