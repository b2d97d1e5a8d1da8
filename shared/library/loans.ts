import * as v from "valibot";
import { command, predict, predictRow, query } from "../bus/index.ts";
import { Book } from "./catalogue.ts";
import { Copies, inCirculation } from "./copies.ts";
import { Barcode, Day, Id } from "./fields.ts";
import { Holds, Queues, withoutBook } from "./holds.ts";
import { loanKey, memberKey, titleKey } from "./keys.ts";
import { Loan, Loans } from "./open-loans.ts";

export { Loan, Loans };

/** The latest hundred loans, newest first, returned ones too: of a member, a copy or the whole library. */
export const LoanHistory = query("LoanHistory", {
  input: v.object({ memberId: v.optional(Id), barcode: v.optional(Barcode) }),
  response: v.array(
    v.object({
      ...Loan.entries,
      title: v.string(),
      returnedAt: v.nullable(v.number()),
      /** It ended, at `returnedAt`, because the copy was marked lost. With `found`, the copy has turned up since. */
      loss: v.optional(v.picklist(["lost", "found"])),
    }),
  ),
});

/** Says that a book has left the desk, so no rule refuses it: what is amiss is listed as a conflict. */
export const CheckOut = command("CheckOut", {
  input: v.object({
    loanId: Id,
    barcode: Barcode,
    memberId: Id,
    /** The day that the member was told. */
    dueOn: Day,
    /** The hold that this loan fills, to take it off the pick list at once. */
    holdId: v.optional(Id),
    /** The desk saw that this is over the member's limit, and allowed it. */
    overLimit: v.optional(v.boolean()),
    /** The title that the desk showed. The server goes by the barcode. */
    bookId: v.optional(Id),
  }),
  // Not the copy: one added to a title that has since been removed is refused for good, and the loan would be lost
  // with it. A refused title or member can be tried again.
  needs: ({ memberId, bookId }) => [memberKey(memberId), ...(bookId ? [titleKey(bookId)] : [])],
  creates: ({ loanId }) => [loanKey(loanId)],
  affects: ({ loanId, barcode, memberId, dueOn, holdId, bookId }, { sentAt }) => [
    predictRow(Loans, barcode, () => ({ id: loanId, barcode, memberId, lentAt: sentAt, dueOn, renewals: 0 })),
    predictRow(Copies, barcode, (copy) => copy && inCirculation(copy)),
    ...(bookId ? [predictRow(Queues, memberId, (queue) => withoutBook(queue, bookId))] : []),
    ...(holdId ? [predictRow(Holds, holdId, () => undefined)] : []),
  ],
});

/** Send it even where the device knows of no loan: another desk's may be on its way. A lost copy is thereby found. */
export const CheckIn = command("CheckIn", {
  input: v.object({ barcode: Barcode, loanId: v.optional(Id) }),
  needs: ({ loanId }) => (loanId ? [loanKey(loanId)] : []),
  affects: ({ barcode }) => [
    predictRow(Loans, barcode, () => undefined),
    predictRow(Copies, barcode, (copy) => (copy?.state === "lost" ? inCirculation(copy) : copy)),
  ],
});

/** The desk's renewal, which no limit binds. It never brings a due day forward. */
export const RenewLoan = command("RenewLoan", {
  input: v.object({ loanId: Id, barcode: Barcode, dueOn: Day }),
  needs: ({ loanId }) => [loanKey(loanId)],
  affects: ({ loanId, barcode, dueOn }) => [
    predictRow(Loans, barcode, (loan) =>
      loan?.id === loanId && dueOn > loan.dueOn ? { ...loan, dueOn, renewals: loan.renewals + 1 } : loan,
    ),
  ],
});

export const BookAtHome = v.object({
  loanId: v.string(),
  book: Book,
  lentAt: v.number(),
  dueOn: v.string(),
  renewalsLeft: v.number(),
  /** Only ever predicted: a renewal awaits the server's consent. */
  renewing: v.optional(v.boolean()),
});
export type BookAtHome = v.InferOutput<typeof BookAtHome>;

/** The soonest due first. */
export const MyBooksAtHome = query("MyBooksAtHome", { response: v.array(BookAtHome) });

/** `dueOn` is the day on screen, so that asking on two devices renews once. */
export const RenewMyLoan = command("RenewMyLoan", {
  input: v.object({ loanId: Id, dueOn: Day }),
  affects: ({ loanId }) => [
    predict(MyBooksAtHome(), (books) =>
      books.map((book) => (book.loanId === loanId ? { ...book, renewing: true } : book)),
    ),
  ],
});
