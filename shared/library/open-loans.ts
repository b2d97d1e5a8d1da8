import * as v from "valibot";
import { collection } from "../bus/index.ts";

// Apart from the commands, since those on loans and those on copies each predict the rows of the other.

export const Loan = v.object({
  id: v.string(),
  barcode: v.string(),
  memberId: v.string(),
  /** When the book crossed the desk, however much later the server heard of it. */
  lentAt: v.number(),
  dueOn: v.string(),
  renewals: v.number(),
});
export type Loan = v.InferOutput<typeof Loan>;

/** The loans that are out now, by the copy's barcode. */
export const Loans = collection("Loans", { row: Loan, key: (loan) => loan.barcode });
