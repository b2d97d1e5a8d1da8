import { addDays, dayAt } from "../../../../shared/library/calendar.ts";
import { nextOpenDay } from "../../../../shared/library/due-days.ts";
import type { Hold } from "../../../../shared/library/holds.ts";
import { chunksOf } from "../../database/chunks.ts";
import type { HoldRow } from "../../database/rows/lending.ts";
import type { Context } from "../app.ts";
import { derivedId } from "../derived-id.ts";
import { inGoodStanding } from "../members/standing.ts";
import type { Session } from "../session.ts";
import { goneSubject, tellLineOfStock } from "./gone-titles.ts";
import {
  HoldDisplaced,
  HoldPicked,
  HoldPlaced,
  HoldReleased,
  HoldUnpicked,
  ReviewHolds,
} from "./hold-messages.ts";
import { firstInLine, freeBooksFor } from "./matching.ts";

type Wish = Pick<HoldRow, "member_id" | "book_id">;

/** Matches queues with free copies. What then becomes of a hold is for its saga. */
export class HoldStore {
  readonly #context: Context;
  readonly #session: Session;
  readonly #books = new Set<string>();
  readonly #members = new Set<string>();

  constructor(context: Context, session: Session) {
    this.#context = context;
    this.#session = session;
  }

  async list(ids: string[]): Promise<Hold[]> {
    const rows = await this.#context.db.selectFrom("holds").selectAll().where("id", "in", ids).execute();
    return rows.map((row) => ({
      id: row.id,
      bookId: row.book_id,
      memberId: row.member_id,
      placedAt: row.placed_at,
      collectBy: row.collect_by,
      picked: row.picked === 1,
    }));
  }

  /** Whether a copy waits at the desk for the member. */
  async isReady(member_id: string, book_id: string): Promise<boolean> {
    const holds = this.#context.db.selectFrom("holds").select("id");
    const ready = holds.where((eb) => eb.and({ member_id, book_id, picked: 1 }));
    return (await ready.executeTakeFirst()) !== undefined;
  }

  /** The number of free copies has changed. */
  reviewBook(id: string): void {
    this.#books.add(id);
    this.#session.availability.recount(id);
  }

  /** The member's queue or room has changed. */
  reviewMember(id: string): void {
    this.#members.add(id);
  }

  /** Leaves the matching for after the commit, and only where there may be a match. */
  async requestReview(): Promise<void> {
    const { db, defer } = this.#context;
    const [books, members] = [[...this.#books], [...this.#members]];
    this.#books.clear();
    this.#members.clear();
    for (const ids of chunksOf(books)) {
      const queued = db.selectFrom("queue_entries").select("book_id").distinct().where("book_id", "in", ids);
      const bookIds = (await queued.orderBy("book_id").execute()).map(({ book_id }) => book_id);
      if (bookIds.length > 0) defer(ReviewHolds({ bookIds, memberIds: [] }));
    }
    for (const id of members) {
      if (await this.#mostWantedFree(id)) defer(ReviewHolds({ bookIds: [], memberIds: [id] }));
    }
  }

  async review({ bookIds, memberIds }: { bookIds: string[]; memberIds: string[] }): Promise<void> {
    for (const bookId of bookIds) {
      const { copies, spare } = await this.#session.copies.stock(bookId);
      if (spare < 0) await this.#displace(bookId, -spare);
      await tellLineOfStock(this.#context, this.#session, bookId, copies);
      await this.#offer(bookId);
    }
    for (const memberId of memberIds) {
      // Through the title's own line, so that nobody gets ahead of those who have waited longer.
      let bookId = await this.#mostWantedFree(memberId);
      while (bookId && (await this.#offer(bookId))) bookId = await this.#mostWantedFree(memberId);
    }
  }

  async lastDayIfPickedNow(): Promise<string> {
    const settings = await this.#session.settings.get();
    return nextOpenDay(addDays(dayAt(this.#context.now, settings.timeZone), settings.holdDays), settings);
  }

  async pick(id: string): Promise<void> {
    const { db, raise } = this.#context;
    const unpicked = db.updateTable("holds").where("id", "=", id).where("picked", "=", 0);
    const collect_by = await this.lastDayIfPickedNow();
    if (!(await unpicked.set({ picked: 1, collect_by }).returning("id").executeTakeFirst())) return;
    raise(HoldPicked({ holdId: id }));
  }

  /** The copy that waited at the desk cannot be lent, so the hold goes back among those to fetch. */
  async unpick(id: string, bookId: string): Promise<void> {
    const { db, raise } = this.#context;
    const picked = db.updateTable("holds").where((eb) => eb.and({ id, book_id: bookId, picked: 1 }));
    if (!(await picked.set({ picked: 0 }).returning("id").executeTakeFirst())) return;
    // First, since a hold that gives way must not be promised another copy.
    const { spare } = await this.#session.copies.stock(bookId);
    if (spare < 0) await this.#displace(bookId, -spare);
    raise(HoldUnpicked({ holdId: id }));
  }

  /** Ends the member's holds on books that have left their queue, and passes the copies on. */
  async release(memberId: string, bookIds: string[]): Promise<void> {
    const { db, raise } = this.#context;
    const held = db.deleteFrom("holds").where("member_id", "=", memberId).where("book_id", "in", bookIds);
    for (const { id, book_id } of await held.returning(["id", "book_id"]).execute()) {
      raise(HoldReleased({ holdId: id }));
      this.reviewBook(book_id);
      this.reviewMember(memberId);
    }
    for (const id of bookIds) await this.#session.notices.withdraw(memberId, goneSubject(id));
  }

  async #mostWantedFree(memberId: string): Promise<string | undefined> {
    const member = await this.#session.members.find(memberId);
    if (!member?.queue.length) return undefined;
    const free = await freeBooksFor(this.#context.db, memberId, member.queue.bookIds);
    return member.queue.bookIds.find((id) => free.has(id));
  }

  /** Gives the title's free copies to those next in line. Says whether there were any of both. */
  async #offer(book_id: string): Promise<boolean> {
    const mayBorrow = await inGoodStanding(this.#context, this.#session);
    const member_id = await firstInLine(this.#context.db, book_id, mayBorrow);
    if (member_id === undefined) return false;
    await this.#place({ member_id, book_id });
    await this.#offer(book_id);
    return true;
  }

  async #place(wish: Wish): Promise<void> {
    const { db, now, raise } = this.#context;
    const id = derivedId(wish.member_id, wish.book_id);
    const collectBy = await this.lastDayIfPickedNow();
    await db
      .insertInto("holds")
      .values({ ...wish, id, placed_at: now, collect_by: collectBy, picked: 0 })
      .execute();
    this.#session.availability.recount(wish.book_id);
    raise(HoldPlaced({ holdId: id, memberId: wish.member_id, bookId: wish.book_id }));
  }

  /** Promised copies were lent to others, or left circulation. Unfetched holds give way first, from the end of the line. */
  async #displace(bookId: string, count: number): Promise<void> {
    const { db, raise } = this.#context;
    const latest = db
      .selectFrom("holds")
      .leftJoin("queue_entries as entry", (join) =>
        join.onRef("entry.member_id", "=", "holds.member_id").onRef("entry.book_id", "=", "holds.book_id"),
      )
      .select(["id", "holds.member_id"])
      .where("holds.book_id", "=", bookId)
      .orderBy("picked")
      .orderBy("added_at", "desc")
      .orderBy("holds.member_id", "desc")
      .limit(count);
    for (const { id, member_id } of await latest.execute()) {
      await db.deleteFrom("holds").where("id", "=", id).execute();
      this.#session.availability.recount(bookId);
      raise(HoldDisplaced({ holdId: id }));
      this.reviewMember(member_id);
    }
  }
}
