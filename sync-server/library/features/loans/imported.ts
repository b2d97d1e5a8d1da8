import { dayAt } from "../../../../shared/library/calendar.ts";
import type { Context } from "../app.ts";

/** Stands where a loan names the device that made it. */
export const IMPORTED = "(imported)";

/** Whether a loan came from a file, and was overdue by the latest import of loans. */
export async function arrivedOverdue({ db }: Context, loanId: string, timeZone: string): Promise<boolean> {
  const imported = db.selectFrom("loans").select("due_on").where("client", "=", IMPORTED);
  const loan = await imported.where("id", "=", loanId).executeTakeFirst();
  if (!loan) return false;
  const imports = db.selectFrom("imports").select("imported_at").where("list", "=", "loans");
  const latest = await imports.orderBy("number", "desc").limit(1).executeTakeFirst();
  return latest !== undefined && loan.due_on < dayAt(latest.imported_at, timeZone);
}
