import { sql, type Updateable } from "kysely";
import { Rejection } from "../../../../shared/bus/index.ts";
import type { Copy, CopyState } from "../../../../shared/library/copies.ts";
import type { Tables } from "../../database/tables.ts";
import type { Context } from "../app.ts";
import { isCopyPhoto, isCover } from "../catalogue/cover-files.ts";
import type { Session } from "../session.ts";
import { remainingCopies, spareCopies } from "./stock.ts";

/** What a desk says of a copy: see `SetCopyState`. */
interface StateChange {
  barcode: string;
  state: CopyState | null;
  note?: string;
  photo?: string;
  keepPhoto?: boolean;
  loanId?: string;
  holdId?: string;
}

export class CopyStore {
  readonly #context: Context;
  readonly #session: Session;

  constructor(context: Context, session: Session) {
    this.#context = context;
    this.#session = session;
  }

  async list(barcodes: string[]): Promise<Copy[]> {
    const rows = await this.#context.db
      .selectFrom("copies")
      .selectAll()
      .where("barcode", "in", barcodes)
      .execute();
    return rows.map(({ barcode, book_id, state, state_at, note, photo }) => ({
      barcode,
      bookId: book_id,
      ...(state && {
        state,
        since: state_at ?? undefined,
        note: note || undefined,
        photo: photo ?? undefined,
      }),
    }));
  }

  async find(barcode: string): Promise<Copy | undefined> {
    return (await this.list([barcode]))[0];
  }

  /** `copies` leaves out those that are lost or withdrawn. */
  stock(bookId: string): Promise<{ copies: number; spare: number }> {
    const id = sql.val(bookId);
    return this.#context.db
      .selectNoFrom([remainingCopies(id).as("copies"), spareCopies(id).as("spare")])
      .executeTakeFirstOrThrow();
  }

  async add({ barcode, bookId }: Copy, at = this.#context.now): Promise<void> {
    const { books, conflicts, desk, holds } = this.#session;
    const book = await books.get(bookId);
    const existing = await this.find(barcode);
    if (existing?.bookId === bookId) return;
    if (existing) {
      const [owner, wanted] = [(await books.get(existing.bookId)).title, book.title];
      return conflicts.raise({
        kind: "barcode-taken",
        cause: `${bookId}:${barcode}`,
        text: `A copy of “${wanted}” was given the barcode of “${owner}”. Add it again with a new label.`,
        barcode,
        book_id: bookId,
      });
    }
    const row = { barcode, book_id: bookId, added_at: Math.round(at) };
    await this.#context.db.insertInto("copies").values(row).execute();
    await desk.identifyUnknownCopies();
    holds.reviewBook(bookId);
  }

  async setState(change: StateChange, at: number, client = ""): Promise<void> {
    const { desk, holds } = this.#session;
    const { barcode, note = "", holdId } = change;
    const copy = await this.find(barcode);
    if (!copy) throw new Rejection(`Copy ${barcode} is no longer in the catalogue.`, "no-such-copy");
    const marking = await desk.mark(change, { at, client });
    // An import gives a state with no marking.
    if (marking && marking.marked_at >= (copy.since ?? 0)) {
      const { state, marked_at } = marking;
      const oldPhoto = await this.#photoOf(barcode);
      const photo = state ? (change.photo ?? (change.keepPhoto ? oldPhoto : null)) : null;
      await this.#save(copy, { state, note: state ? note : "", photo, state_at: marked_at });
      await this.#dropIfUnused(oldPhoto);
      if (state && holdId) await holds.unpick(holdId, copy.bookId);
    }
    await this.#dropIfUnused(change.photo);
  }

  /**
   * The copy crossed a desk at this moment, so a state from before then no longer holds.
   * Its photo stays, out of sight, since the desk's Undo marks the copy again.
   */
  async putBack(copy: Copy, at: number): Promise<void> {
    if (at >= (copy.since ?? 0)) await this.#save(copy, { state: null, note: "", state_at: at });
  }

  async remove(barcode: string): Promise<void> {
    const copy = await this.find(barcode);
    if (!copy) return;
    const { db } = this.#context;
    const onLoan = db.selectFrom("loans").select("id").where("returned_at", "is", null);
    if (await onLoan.where("barcode", "=", barcode).executeTakeFirst()) {
      throw new Rejection(`Copy ${barcode} is on loan. Check it in first.`, "on-loan");
    }
    const photo = await this.#photoOf(barcode);
    await db.deleteFrom("copies").where("barcode", "=", barcode).execute();
    await this.#dropIfUnused(photo);
    this.#session.holds.reviewBook(copy.bookId);
  }

  async removeAllOf(bookId: string): Promise<void> {
    const copies = this.#context.db.selectFrom("copies").select("barcode").where("book_id", "=", bookId);
    for (const { barcode } of await copies.orderBy("barcode").execute()) await this.remove(barcode);
  }

  async #save(copy: Copy, columns: Updateable<Tables["copies"]>): Promise<void> {
    await this.#context.db.updateTable("copies").set(columns).where("barcode", "=", copy.barcode).execute();
    this.#session.holds.reviewBook(copy.bookId);
  }

  /** Also of a copy that is back in circulation, whose photo `list` leaves out. */
  async #photoOf(barcode: string): Promise<string | null> {
    const copies = this.#context.db.selectFrom("copies").select("photo");
    return (await copies.where("barcode", "=", barcode).executeTakeFirstOrThrow()).photo;
  }

  /** One batch may give the same photo to several copies. */
  async #dropIfUnused(photo: string | null | undefined): Promise<void> {
    const { db, dropFile } = this.#context;
    if (photo && !(await isCopyPhoto(db, photo)) && !(await isCover(db, photo))) dropFile(photo);
  }
}
