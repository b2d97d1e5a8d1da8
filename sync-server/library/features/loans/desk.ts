import { dayAt, dueDay } from "../../../../shared/library/calendar.ts";
import { Loans } from "../../../../shared/library/loans.ts";
import type { LoanRow } from "../../database/tables.ts";
import type { Context } from "../app.ts";
import { ERASED_MEMBER } from "../members/membership.ts";
import type { Session } from "../session.ts";
import { CopyHistory, type Scan } from "./copy-history.ts";
import { loanSubject, scheduleReminders } from "./reminders.ts";

interface Lending {
  loanId: string;
  barcode: string;
  memberId: string;
  dueOn: string;
  overLimit?: boolean;
}

/** Records what happened at a desk, perhaps days ago. It refuses nothing: the book has already gone. */
export class Desk {
  readonly #context: Context;
  readonly #session: Session;

  constructor(context: Context, session: Session) {
    this.#context = context;
    this.#session = session;
  }

  async checkOut({ loanId, barcode, memberId, dueOn, overLimit }: Lending, scan: Scan): Promise<void> {
    const { db } = this.#context;
    if (await db.selectFrom("loans").select("id").where("id", "=", loanId).executeTakeFirst()) return;
    const member = await this.#session.members.find(memberId);
    const copy = await this.#session.copies.find(barcode);
    const settings = await this.#session.settings.get();
    const history = await this.#history(barcode);
    const lentAt = history.momentOf(scan);
    const loan: LoanRow = {
      id: loanId,
      barcode,
      book_id: copy?.bookId ?? null,
      member_id: member?.id ?? ERASED_MEMBER,
      lent_at: lentAt,
      // Due before it was lent: the device's calendar is wrong.
      due_on: dueOn < dayAt(lentAt, settings.timeZone) ? dueDay(lentAt, settings) : dueOn,
      renewals: 0,
      // Settling opens it, unless its return has come first.
      returned_at: lentAt,
      voided: 0,
      client: scan.client,
    };
    await db.insertInto("loans").values(loan).execute();
    history.addLoan(loan);
    if (copy) member?.borrow(copy.bookId);
    await this.#settle(barcode, history);
    await this.#listUnknowns(loan, history.isOut(loanId));
    if (!overLimit && history.isOut(loanId)) await this.#listOverLimit(loan);
  }

  async checkIn(barcode: string, seenLoanId: string | undefined, scan: Scan): Promise<void> {
    const history = await this.#history(barcode);
    const back = { barcode, returned_at: history.momentOf(scan, seenLoanId), client: scan.client };
    await this.#context.db.insertInto("returns").values(back).execute();
    history.addReturn(back);
    await this.#settle(barcode, history);
  }

  async resolveConflict(id: string, keepLoanId: string | undefined): Promise<void> {
    const conflict = await this.#session.conflicts.resolve(id);
    if (!conflict?.later_loan_id || keepLoanId !== conflict.earlier_loan_id) return;
    const mistaken = await this.#context.db
      .updateTable("loans")
      .set((eb) => ({ voided: 1, returned_at: eb.ref("lent_at") }))
      .where("id", "=", conflict.later_loan_id)
      .returningAll()
      .executeTakeFirstOrThrow();
    await this.#announce(mistaken);
    await this.#settle(mistaken.barcode, await this.#history(mistaken.barcode));
  }

  /** Gives loans of unknown barcodes their title, once a copy has the barcode. */
  async identifyUnknownCopies(): Promise<void> {
    const { db, changed, refresh } = this.#context;
    const found = await db
      .selectFrom("loans")
      .innerJoin("copies", "copies.barcode", "loans.barcode")
      .select(["loans.id", "loans.barcode", "loans.member_id", "copies.book_id"])
      .where("loans.book_id", "is", null)
      .execute();
    for (const { id, barcode, member_id, book_id } of found) {
      await db.updateTable("loans").set({ book_id }).where("id", "=", id).execute();
      await this.#session.conflicts.settle("unknown-copy", barcode);
      (await this.#session.members.find(member_id))?.borrow(book_id);
      changed(Loans, [barcode]);
      refresh({ user: member_id });
    }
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

  /** Takes a member off the list of conflicts once they are within their plan again. */
  async settleLimit(memberId: string): Promise<void> {
    if (!(await this.#isOverLimit(memberId))) await this.#session.conflicts.settle("over-limit", memberId);
  }

  async #isOverLimit(memberId: string): Promise<boolean> {
    const member = await this.#session.members.find(memberId);
    if (!member) return false;
    return (
      (await this.booksOut(memberId)) > (await this.#session.plans.get(member.profile.planId)).booksAllowed
    );
  }

  async #history(barcode: string): Promise<CopyHistory> {
    const { db } = this.#context;
    return new CopyHistory(
      await db.selectFrom("loans").selectAll().where("barcode", "=", barcode).execute(),
      await db.selectFrom("returns").selectAll().where("barcode", "=", barcode).execute(),
    );
  }

  async #settle(barcode: string, history: CopyHistory): Promise<void> {
    const { changed, clashes } = history.settle();
    for (const { id, returned_at } of changed) {
      await this.#context.db.updateTable("loans").set({ returned_at }).where("id", "=", id).execute();
    }
    for (const loan of changed) await this.#announce(loan);
    await this.#session.conflicts.setClashes(
      barcode,
      clashes.map(([earlier, later]) => ({
        kind: "lent-twice",
        cause: `${earlier.id}:${later.id}`,
        text: "This copy was lent to two members with no return in between. The later loan stands.",
        barcode,
        book_id: later.book_id,
        earlier_loan_id: earlier.id,
        later_loan_id: later.id,
        happened_at: later.lent_at,
      })),
    );
  }

  /** Tells all that depend on it that a loan has begun or ended. */
  async #announce(loan: LoanRow): Promise<void> {
    const { conflicts, holds, notices, settings } = this.#session;
    this.#context.changed(Loans, [loan.barcode]);
    if (loan.book_id) holds.reviewBook(loan.book_id);
    if (loan.member_id === ERASED_MEMBER) return conflicts.settle("unknown-member", loan.id);
    this.#context.refresh({ user: loan.member_id });
    if (loan.returned_at === null) return scheduleReminders(this.#context, loan, await settings.get());
    await notices.withdraw(loan.member_id, loanSubject(loan.id));
    await this.settleLimit(loan.member_id);
    holds.reviewMember(loan.member_id);
  }

  async #listUnknowns({ id, barcode, book_id, member_id, lent_at }: LoanRow, isOut: boolean): Promise<void> {
    const facts = { barcode, book_id, happened_at: lent_at };
    if (member_id === ERASED_MEMBER && isOut) {
      const text = "This copy was lent to someone who is no longer a member. It counts as on loan.";
      await this.#session.conflicts.raise({ ...facts, kind: "unknown-member", cause: id, text });
    }
    if (book_id === null) {
      const text = `Barcode ${barcode} was lent, but no copy has it. The loan is recorded: add the copy to its title.`;
      await this.#session.conflicts.raise({
        ...facts,
        kind: "unknown-copy",
        cause: barcode,
        text,
        member_id,
      });
    }
  }

  async #listOverLimit({ member_id, lent_at }: LoanRow): Promise<void> {
    if (!(await this.#isOverLimit(member_id))) return;
    await this.#session.conflicts.raise({
      kind: "over-limit",
      cause: member_id,
      text: "This member has more books out than their plan allows. Every loan is recorded.",
      member_id,
      happened_at: lent_at,
    });
  }
}
