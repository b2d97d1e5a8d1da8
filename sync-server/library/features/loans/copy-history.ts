import { dayAt, dueDay } from "../../../../shared/library/calendar.ts";
import type { Settings } from "../../../../shared/library/settings.ts";
import type { LoanRow, ReturnRow } from "../../database/tables.ts";
import { ERASED_MEMBER, type Member } from "../members/member.ts";

/** What a desk says of a loan that it made. */
export interface Lending {
  loanId: string;
  barcode: string;
  memberId: string;
  dueOn: string;
  /** The desk saw that this is over the member's limit, and allowed it. */
  overLimit?: boolean;
}

/** What the library knows when it hears of a loan. By then the member or the copy may be gone. */
interface Known {
  member: Member | undefined;
  bookId: string | undefined;
  settings: Settings;
}

/** When a copy was scanned, and on which device. */
export interface Scan {
  at: number;
  client: string;
}

/**
 * Every loan and return of one copy, in the order that they happened. Which return ends which loan
 * is worked out afresh each time, so the order in which the desks come online makes no difference.
 */
export class CopyHistory {
  readonly #loans: LoanRow[];
  readonly #returns: ReturnRow[];

  constructor(loans: LoanRow[], returns: ReturnRow[]) {
    this.#loans = loans;
    this.#returns = returns;
  }

  /** Adds a loan, and takes the title off its member's queue. Call `settle` to learn whether it is open. */
  checkOut({ loanId, barcode, dueOn }: Lending, scan: Scan, { member, bookId, settings }: Known): LoanRow {
    const lentAt = this.#momentOf(scan);
    const loan: LoanRow = {
      id: loanId,
      barcode,
      book_id: bookId ?? null,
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
    this.#loans.push(loan);
    if (bookId !== undefined) member?.borrow(bookId);
    return loan;
  }

  /** Adds a return, even with no loan to end: another desk's loan may be on its way. */
  checkIn(barcode: string, scan: Scan, seenLoanId?: string): ReturnRow {
    const back = { barcode, returned_at: this.#momentOf(scan, seenLoanId), client: scan.client };
    this.#returns.push(back);
    return back;
  }

  /** Whether nothing has happened to the copy since this loan. */
  isOut(loanId: string): boolean {
    const loans = this.#loans.filter(({ voided }) => !voided);
    const times = [...loans.map((loan) => loan.lent_at), ...this.#returns.map((back) => back.returned_at)];
    return loans.some((loan) => loan.id === loanId && times.every((at) => at <= loan.lent_at));
  }

  /** Gives the loans whose end has changed, and each pair of loans with no return between them. */
  settle(): { changed: LoanRow[]; clashes: [earlier: LoanRow, later: LoanRow][] } {
    const loans = this.#loans.filter(({ voided }) => !voided).sort((a, b) => a.lent_at - b.lent_at);
    const returns = this.#returns.map((back) => back.returned_at).sort((a, b) => a - b);
    const changed: LoanRow[] = [];
    const clashes: [LoanRow, LoanRow][] = [];
    let passed = 0;
    for (const [index, loan] of loans.entries()) {
      const next = loans[index + 1];
      while ((returns[passed] ?? Infinity) < loan.lent_at) passed++;
      const firstAfter = returns[passed] ?? Infinity;
      const returned = firstAfter < (next?.lent_at ?? Infinity) ? firstAfter : undefined;
      // Twice to the same member is one loan scanned twice.
      if (next && returned === undefined && next.member_id !== loan.member_id) clashes.push([loan, next]);
      const end = returned ?? next?.lent_at ?? null;
      if (end !== loan.returned_at) changed.push({ ...loan, returned_at: end });
    }
    return { changed, clashes };
  }

  /**
   * Gives a scan a moment of its own. Clocks err, so it is moved behind what is known to have
   * come before it: the same device's earlier scans, and the loan that the desk saw.
   */
  #momentOf({ at, client }: Scan, seenLoanId?: string): number {
    const scans = [
      ...this.#loans.map((loan) => ({
        at: loan.lent_at,
        before: loan.client === client || loan.id === seenLoanId,
      })),
      ...this.#returns.map((back) => ({ at: back.returned_at, before: back.client === client })),
    ];
    let moment = Math.round(at);
    for (const scan of scans) if (scan.before) moment = Math.max(moment, scan.at + 1);
    const taken = new Set(scans.map((scan) => scan.at));
    while (taken.has(moment)) moment++;
    return moment;
  }
}
