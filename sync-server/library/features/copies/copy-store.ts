import { sql } from "kysely";
import { Rejection } from "../../../../shared/bus/index.ts";
import type { Copy, CopyState } from "../../../../shared/library/copies.ts";
import type { Context } from "../app.ts";
import type { Session } from "../session.ts";
import { spareCopies } from "./stock.ts";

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

  stock(bookId: string): Promise<{ copies: number; spare: number }> {
    return this.#context.db
      .selectFrom("copies")
      .select((eb) => [eb.fn.countAll<number>().as("copies"), spareCopies(sql.val(bookId)).as("spare")])
      .where("book_id", "=", bookId)
      .executeTakeFirstOrThrow();
  }

  async add({ barcode, bookId }: Copy): Promise<void> {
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
    await this.#context.db.insertInto("copies").values({ barcode, book_id: bookId }).execute();
    await desk.identifyUnknownCopies();
    holds.reviewBook(bookId);
  }

  async setState(
    change: { barcode: string; state: CopyState | null; note?: string; photo?: string },
    at: number,
  ): Promise<void> {
    const { barcode, state, note = "", photo = null } = change;
    const copy = await this.find(barcode);
    if (!copy) throw new Rejection(`Copy ${barcode} is no longer in the catalogue.`, "no-such-copy");
    const columns = { state, state_at: Math.round(at), note, photo };
    await this.#context.db.updateTable("copies").set(columns).where("barcode", "=", barcode).execute();
    this.#session.holds.reviewBook(copy.bookId);
  }

  async remove(barcode: string): Promise<void> {
    const copy = await this.find(barcode);
    if (!copy) return;
    const { db } = this.#context;
    const onLoan = db.selectFrom("loans").select("id").where("returned_at", "is", null);
    if (await onLoan.where("barcode", "=", barcode).executeTakeFirst()) {
      throw new Rejection(`Copy ${barcode} is on loan. Check it in first.`, "on-loan");
    }
    await db.deleteFrom("copies").where("barcode", "=", barcode).execute();
    this.#session.holds.reviewBook(copy.bookId);
  }

  async removeAllOf(bookId: string): Promise<void> {
    const copies = this.#context.db.selectFrom("copies").select("barcode").where("book_id", "=", bookId);
    for (const { barcode } of await copies.orderBy("barcode").execute()) await this.remove(barcode);
  }
}
