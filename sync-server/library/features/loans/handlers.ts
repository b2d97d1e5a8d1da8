import { Catalogue } from "../../../../shared/library/catalogue.ts";
import {
  CheckIn,
  CheckOut,
  LoanHistory,
  Loans,
  MyBooksAtHome,
  RenewLoan,
  RenewMyLoan,
} from "../../../../shared/library/loans.ts";
import { SETTINGS_TOPIC } from "../../../../shared/library/settings.ts";
import { answer, consume, supply } from "../app.ts";
import { toBook } from "../catalogue/book-rows.ts";
import { remindOfLoan } from "./reminders.ts";
import { renewAtDesk, renewOwnLoan } from "./renewals.ts";

const LOAN_COLUMNS = [
  "loans.id",
  "barcode",
  "member_id as memberId",
  "lent_at as lentAt",
  "due_on as dueOn",
  "renewals",
] as const;

export const loanHandlers = [
  consume(CheckOut, (lending, { session, sentAt, client }) =>
    session.desk.checkOut(lending, { at: sentAt, client }),
  ),
  consume(CheckIn, ({ barcode, loanId }, { session, sentAt, client }) =>
    session.desk.checkIn(barcode, loanId, { at: sentAt, client }),
  ),
  consume(RenewLoan, ({ loanId, dueOn }, context) => renewAtDesk(context, loanId, dueOn)),
  consume(RenewMyLoan, (seen, context) => renewOwnLoan(context, context.user.id, seen)),
  remindOfLoan,

  supply(
    Loans,
    (barcodes, { db }) =>
      db
        .selectFrom("loans")
        .select(LOAN_COLUMNS)
        .where("barcode", "in", barcodes)
        .where("returned_at", "is", null)
        .execute(),
    { table: { name: "loans", key: "barcode" } },
  ),

  answer(
    LoanHistory,
    async ({ memberId, barcode }, { db }) => {
      let loans = db.selectFrom("loans").leftJoin("books", "books.id", "book_id").where("voided", "=", 0);
      if (memberId !== undefined) loans = loans.where("member_id", "=", memberId);
      if (barcode !== undefined) loans = loans.where("barcode", "=", barcode);
      const rows = await loans
        .select([...LOAN_COLUMNS, "title", "returned_at as returnedAt", "loss"])
        .orderBy("lent_at", "desc")
        .orderBy("loans.id")
        .limit(100)
        .execute();
      return rows.map((row) => ({
        ...row,
        title: row.title ?? `Item ${row.barcode}`,
        loss: row.loss ?? undefined,
      }));
    },
    { dependsOn: [Loans, Catalogue], shared: true },
  ),

  answer(
    MyBooksAtHome,
    async (_input, { db, session, user }) => {
      const { renewalLimit } = await session.settings.get();
      const rows = await db
        .selectFrom("loans")
        .leftJoin("books", "books.id", "book_id")
        .select([...LOAN_COLUMNS, "book_id", "title", "author", "year"])
        .where("member_id", "=", user.id)
        .where("returned_at", "is", null)
        .orderBy("due_on")
        .orderBy("lent_at")
        .orderBy("loans.id")
        .execute();
      return rows.map(({ id, barcode, lentAt, dueOn, renewals, book_id, title, author, year }) => ({
        loanId: id,
        book: toBook({ id: book_id ?? id, title: title ?? `Item ${barcode}`, author: author ?? "", year }),
        lentAt,
        dueOn,
        renewalsLeft: Math.max(0, renewalLimit - renewals),
      }));
    },
    { dependsOn: [SETTINGS_TOPIC] },
  ),
];
