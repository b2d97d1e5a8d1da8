import type { CopyState } from "../../../../shared/library/copies.ts";
import type { LoanRow, MarkingRow } from "../../database/rows/lending.ts";
import type { Context } from "../app.ts";
import { holdSubject } from "../holds/hold-saga.ts";
import { ERASED_MEMBER } from "../members/member.ts";
import type { Session } from "../session.ts";
import type { CopyHistory, Lending, Scan } from "./copy-history.ts";
import { IMPORTED } from "./imported.ts";
import {
  conflictsOverUnknowns,
  exceedsPlan,
  lentTwiceConflict,
  loanToVoid,
  overLimitConflict,
} from "./loan-conflicts.ts";
import { loanSubject, scheduleReminders } from "./reminders.ts";

/**
 * Records what happened at a desk, perhaps days ago. It refuses nothing: the book has already gone.
 * It loads, saves and passes on the news; `CopyHistory` and `loan-conflicts.ts` hold the rules.
 */
export class Desk {
  readonly #context: Context;
  readonly #session: Session;

  constructor(context: Context, session: Session) {
    this.#context = context;
    this.#session = session;
  }

  async checkOut(lending: Lending, scan: Scan): Promise<void> {
    const { conflicts, copies, loans, members, notices, plans } = this.#session;
    if (await loans.has(lending.loanId)) return;
    const copy = await copies.find(lending.barcode);
    const member = await members.find(await members.currentId(lending.memberId));
    const known = { member, bookId: copy?.bookId, settings: await plans.termsFor(member) };
    const history = await loans.historyOf(lending.barcode);

    const loan = history.checkOut(lending, scan, known);

    await loans.add(loan);
    await this.#settle(loan.barcode, history);
    // Nobody had the copy in hand for a loan that comes from a file.
    if (copy?.state && scan.client !== IMPORTED) await copies.putBack(copy, loan.lent_at);
    const isOut = history.isOut(loan.id);
    // A hold that fell through has no saga left to take its notice back, and the email may still be waiting.
    if (isOut && loan.book_id) await notices.withdraw(loan.member_id, holdSubject(loan.book_id));
    for (const conflict of conflictsOverUnknowns(loan, { isOut })) await conflicts.raise(conflict);
    if (isOut && !lending.overLimit && (await this.#isOverLimit(loan.member_id))) {
      await conflicts.raise(overLimitConflict(loan));
    }
  }

  async checkIn(barcode: string, seenLoanId: string | undefined, scan: Scan): Promise<void> {
    const { copies, loans } = this.#session;
    const history = await loans.historyOf(barcode);
    const back = history.checkIn(barcode, scan, seenLoanId);
    await loans.addReturn(back);
    await this.#settle(barcode, history);
    const copy = await copies.find(barcode);
    if (copy?.state === "lost") await copies.putBack(copy, back.returned_at);
  }

  /** Gives the marking as it now stands, or nothing where the library has heard of a later one. */
  async mark(
    { barcode, state, loanId }: { barcode: string; state: CopyState | null; loanId?: string },
    scan: Scan,
  ): Promise<MarkingRow | undefined> {
    const { loans } = this.#session;
    const history = await loans.historyOf(barcode);
    const marking = history.mark(barcode, state, scan, loanId);
    await loans.addMarking(marking);
    await this.#settle(barcode, history);
    const current = history.currentMarking();
    return current?.marked_at === marking.marked_at ? current : undefined;
  }

  /** Leaves no trace of a loan, such as one that was imported by mistake. */
  async removeLoan(id: string): Promise<void> {
    const loan = await this.#session.loans.remove(id);
    await this.#announce({ ...loan, returned_at: loan.lent_at });
  }

  async resolveConflict(id: string, keepLoanId: string | undefined): Promise<void> {
    const { conflicts, loans } = this.#session;
    const conflict = await conflicts.resolve(id);
    const mistakenId = conflict && loanToVoid(conflict, keepLoanId);
    if (!mistakenId) return;
    const mistaken = await loans.markVoid(mistakenId);
    await this.#announce(mistaken);
    await this.#settle(mistaken.barcode, await loans.historyOf(mistaken.barcode));
  }

  /** Gives loans of unknown barcodes their title, once a copy has the barcode. */
  async identifyUnknownCopies(): Promise<void> {
    const { conflicts, loans, members } = this.#session;
    for (const loan of await loans.findNewlyIdentified()) {
      await loans.saveTitle(loan);
      this.#session.availability.recount(loan.book_id);
      await conflicts.settle("unknown-copy", loan.barcode);
      (await members.find(loan.member_id))?.borrow(loan.book_id);
      this.#context.refresh({ user: loan.member_id });
    }
  }

  /** Gives one member's loans, past and present, to another, with the conflicts over them. */
  async moveLoans(from: string, to: string): Promise<void> {
    const { conflicts, loans } = this.#session;
    await conflicts.move(from, to);
    await loans.move(from, to);
    // A copy that was lent to each of the two is now one loan scanned twice.
    for (const barcode of await conflicts.clashingCopies(to)) {
      await this.#settle(barcode, await loans.historyOf(barcode));
    }
    await this.settleLimit(to);
  }

  /** Takes a member off the list of conflicts once they are within their plan again. */
  async settleLimit(memberId: string): Promise<void> {
    if (!(await this.#isOverLimit(memberId))) await this.#session.conflicts.settle("over-limit", memberId);
  }

  async #isOverLimit(memberId: string): Promise<boolean> {
    const { loans, members, plans } = this.#session;
    const member = await members.find(memberId);
    if (!member) return false;
    return exceedsPlan(await loans.booksOut(memberId), await plans.get(member.profile.planId));
  }

  /** Saves what the copy's history now implies: when each loan ended, and which loans clash. */
  async #settle(barcode: string, history: CopyHistory): Promise<void> {
    const { conflicts, loans } = this.#session;
    const { changed, clashes } = history.settle();
    for (const loan of changed) await loans.saveEnd(loan);
    for (const loan of changed) await this.#announce(loan);
    await conflicts.setClashes(
      barcode,
      clashes.map(([earlier, later]) => lentTwiceConflict(earlier, later)),
    );
  }

  /** Tells all that depend on it that a loan has begun or ended. */
  async #announce(loan: LoanRow): Promise<void> {
    const { conflicts, holds, notices, settings } = this.#session;
    if (loan.book_id) holds.reviewBook(loan.book_id);
    if (loan.member_id === ERASED_MEMBER) return conflicts.settle("unknown-member", loan.id);
    this.#context.refresh({ user: loan.member_id });
    if (loan.returned_at === null) return scheduleReminders(this.#context, loan, await settings.get());
    await notices.withdraw(loan.member_id, loanSubject(loan.id));
    await this.settleLimit(loan.member_id);
    holds.reviewMember(loan.member_id);
  }
}
