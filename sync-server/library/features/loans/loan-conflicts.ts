import type { Plan } from "../../../../shared/library/plans.ts";
import type { ConflictRow, LoanRow } from "../../database/rows/lending.ts";
import type { NewConflict } from "../conflicts/conflict-store.ts";
import { ERASED_MEMBER } from "../members/member.ts";

/** What a librarian is told of a new loan whose member or copy the library does not know. */
export function conflictsOverUnknowns(loan: LoanRow, { isOut }: { isOut: boolean }): NewConflict[] {
  const { id, barcode, book_id, member_id, lent_at } = loan;
  const facts = { barcode, book_id, happened_at: lent_at };
  const conflicts: NewConflict[] = [];
  // Once the copy is back, it no longer matters who had it.
  if (member_id === ERASED_MEMBER && isOut) {
    const text = "This copy was lent to someone who is no longer a member. It counts as on loan.";
    conflicts.push({ ...facts, kind: "unknown-member", cause: id, text });
  }
  if (book_id === null) {
    const text = `Barcode ${barcode} was lent, but no copy has it. The loan is recorded: add the copy to its title.`;
    conflicts.push({ ...facts, kind: "unknown-copy", cause: barcode, text, member_id });
  }
  return conflicts;
}

export function exceedsPlan(booksOut: number, { booksAllowed }: Pick<Plan, "booksAllowed">): boolean {
  return booksOut > booksAllowed;
}

/** Its cause is the member, so that they are listed once however many loans are too many. */
export function overLimitConflict({ member_id, lent_at }: LoanRow): NewConflict {
  return {
    kind: "over-limit",
    cause: member_id,
    text: "This member has more books out than their plan allows. Every loan is recorded.",
    member_id,
    happened_at: lent_at,
  };
}

export function lentTwiceConflict(earlier: LoanRow, later: LoanRow): NewConflict {
  return {
    kind: "lent-twice",
    cause: `${earlier.id}:${later.id}`,
    text: "This copy was lent to two members with no return in between. The later loan stands.",
    barcode: later.barcode,
    book_id: later.book_id,
    earlier_loan_id: earlier.id,
    later_loan_id: later.id,
    happened_at: later.lent_at,
  };
}

/** The later of two loans stands already, so only a choice of the earlier one voids a loan. */
export function loanToVoid(conflict: ConflictRow, keepLoanId: string | undefined): string | undefined {
  return conflict.later_loan_id && keepLoanId === conflict.earlier_loan_id
    ? conflict.later_loan_id
    : undefined;
}
