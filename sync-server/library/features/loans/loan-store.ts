import type { LoanRow, MarkingRow, ReturnRow } from "../../database/rows/lending.ts";
import type { Context } from "../app.ts";
import { RETURNS_TOPIC } from "../stocktake/movements.ts";
import { CopyHistory } from "./copy-history.ts";

/** A loan that was made before any copy had its barcode, with the title of the copy that has it now. */
type IdentifiedLoan = Pick<LoanRow, "id" | "barcode" | "member_id"> & { book_id: string };

/** The desk's reads and writes of loans, returns and markings. It decides nothing, and tells no one of a change. */
export class LoanStore {
  readonly #context: Context;

  constructor(context: Context) {
    this.#context = context;
  }

  async has(id: string): Promise<boolean> {
    const found = await this.#context.db
      .selectFrom("loans")
      .select("id")
      .where("id", "=", id)
      .executeTakeFirst();
    return found !== undefined;
  }

  async historyOf(barcode: string): Promise<CopyHistory> {
    return new CopyHistory(
      await this.#context.db.selectFrom("loans").selectAll().where("barcode", "=", barcode).execute(),
      await this.#context.db.selectFrom("returns").selectAll().where("barcode", "=", barcode).execute(),
      await this.#context.db.selectFrom("markings").selectAll().where("barcode", "=", barcode).execute(),
    );
  }

  async booksOut(memberId: string): Promise<number> {
    const { count } = await this.#context.db
      .selectFrom("loans")
      .select((eb) => eb.fn.countAll<number>().as("count"))
      .where("member_id", "=", memberId)
      .where("returned_at", "is", null)
      .executeTakeFirstOrThrow();
    return count;
  }

  findNewlyIdentified(): Promise<IdentifiedLoan[]> {
    return this.#context.db
      .selectFrom("loans")
      .innerJoin("copies", "copies.barcode", "loans.barcode")
      .select(["loans.id", "loans.barcode", "loans.member_id", "copies.book_id"])
      .where("loans.book_id", "is", null)
      .execute();
  }

  async add(loan: LoanRow): Promise<void> {
    await this.#context.db.insertInto("loans").values(loan).execute();
  }

  async addReturn(back: ReturnRow): Promise<void> {
    await this.#context.db.insertInto("returns").values(back).execute();
    this.#context.refresh({ topic: RETURNS_TOPIC });
  }

  async addMarking(marking: MarkingRow): Promise<void> {
    await this.#context.db.insertInto("markings").values(marking).execute();
  }

  async saveEnd({ id, returned_at, loss }: LoanRow): Promise<void> {
    await this.#context.db.updateTable("loans").set({ returned_at, loss }).where("id", "=", id).execute();
  }

  async saveTitle({ id, book_id }: IdentifiedLoan): Promise<void> {
    await this.#context.db.updateTable("loans").set({ book_id }).where("id", "=", id).execute();
  }

  async move(from: string, to: string): Promise<void> {
    await this.#context.db
      .updateTable("loans")
      .set({ member_id: to })
      .where("member_id", "=", from)
      .execute();
  }

  /** Whether the member borrowed the title after this moment. */
  async hasBorrowedSince(memberId: string, bookId: string, moment: number): Promise<boolean> {
    const loan = await this.#context.db
      .selectFrom("loans")
      .select("id")
      .where((eb) => eb.and({ member_id: memberId, book_id: bookId, voided: 0 }))
      .where("lent_at", ">", moment)
      .executeTakeFirst();
    return loan !== undefined;
  }

  remove(id: string): Promise<LoanRow> {
    return this.#context.db.deleteFrom("loans").where("id", "=", id).returningAll().executeTakeFirstOrThrow();
  }

  /** Marks the loan as one that never happened, and gives it as it now stands. */
  markVoid(id: string): Promise<LoanRow> {
    return this.#context.db
      .updateTable("loans")
      .set((eb) => ({ voided: 1, loss: null, returned_at: eb.ref("lent_at") }))
      .where("id", "=", id)
      .returningAll()
      .executeTakeFirstOrThrow();
  }
}
