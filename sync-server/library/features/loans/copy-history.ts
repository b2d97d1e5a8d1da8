import { dayAt } from "../../../../shared/library/calendar.ts";
import { type CopyState, isGone } from "../../../../shared/library/copies.ts";
import { dueDay } from "../../../../shared/library/due-days.ts";
import type { Settings } from "../../../../shared/library/settings.ts";
import type { LoanRow, MarkingRow, ReturnRow } from "../../database/rows/lending.ts";
import { ERASED_MEMBER, type Member } from "../members/member.ts";
import { dueColumns } from "./due-columns.ts";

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
 * Every loan, return and marking of one copy, in the order that they happened. What ends which loan
 * is worked out afresh each time, so the order in which the desks come online makes no difference.
 */
export class CopyHistory {
  readonly #loans: LoanRow[];
  readonly #returns: ReturnRow[];
  readonly #markings: MarkingRow[];

  constructor(loans: LoanRow[], returns: ReturnRow[], markings: MarkingRow[] = []) {
    this.#loans = loans;
    this.#returns = returns;
    this.#markings = markings;
  }

  /** Adds a loan, and takes the title off its member's queue. Call `settle` to learn whether it is open. */
  checkOut({ loanId, barcode, dueOn }: Lending, scan: Scan, { member, bookId, settings }: Known): LoanRow {
    const lentAt = this.#momentOf(scan);
    const loan: LoanRow = {
      id: loanId,
      barcode,
      book_id: bookId ?? null,
      member_id: member?.id ?? ERASED_MEMBER,
      group_name: member?.profile.group ?? "",
      lent_at: lentAt,
      // Due before it was lent: the device's calendar is wrong.
      ...dueColumns(dueOn < dayAt(lentAt, settings.timeZone) ? dueDay(lentAt, settings) : dueOn, settings),
      renewals: 0,
      // Settling opens it, unless its return has come first.
      returned_at: lentAt,
      loss: null,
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

  /** Adds a marking. `lost` ends the loan before it, even one that is still on its way from another desk. */
  mark(barcode: string, state: CopyState | null, scan: Scan, seenLoanId?: string): MarkingRow {
    const marking = { barcode, state, marked_at: this.#momentOf(scan, seenLoanId), client: scan.client };
    this.#markings.push(marking);
    return marking;
  }

  /** The latest marking, with its state taken away if the copy has since been lent, or was lost and has come in. */
  currentMarking(): MarkingRow | undefined {
    const latest = this.#markings.toSorted((a, b) => a.marked_at - b.marked_at).at(-1);
    if (!latest) return undefined;
    const isOver =
      latest.state === "lost" ? this.#wasSeenAfter(latest.marked_at) : this.#wasLentAfter(latest.marked_at);
    return isOver ? { ...latest, state: null } : latest;
  }

  /** Whether the copy has not been lent again, returned or lost since this loan. */
  isOut(loanId: string): boolean {
    const loan = this.#loans.find(({ id, voided }) => id === loanId && !voided);
    return !!loan && !this.#wasLentAfter(loan.lent_at) && this.#ends().every((at) => at <= loan.lent_at);
  }

  /** Gives the loans whose end has changed, and each pair of loans with no return or loss between them. */
  settle(): { changed: LoanRow[]; clashes: [earlier: LoanRow, later: LoanRow][] } {
    const loans = this.#loans.filter(({ voided }) => !voided).sort((a, b) => a.lent_at - b.lent_at);
    const ends = this.#ends().sort((a, b) => a - b);
    const changed: LoanRow[] = [];
    const clashes: [LoanRow, LoanRow][] = [];
    let passed = 0;
    for (const [index, loan] of loans.entries()) {
      const next = loans[index + 1];
      while ((ends[passed] ?? Infinity) < loan.lent_at) passed++;
      const firstAfter = ends[passed] ?? Infinity;
      const ended = firstAfter < (next?.lent_at ?? Infinity) ? firstAfter : undefined;
      // Twice to the same member is one loan scanned twice.
      if (next && ended === undefined && next.member_id !== loan.member_id) clashes.push([loan, next]);
      const end = ended ?? next?.lent_at ?? null;
      const loss = ended === undefined ? null : this.#lossAt(ended);
      if (end !== loan.returned_at || loss !== loan.loss) changed.push({ ...loan, returned_at: end, loss });
    }
    return { changed, clashes };
  }

  /** The moments at which a loan can end. */
  #ends(): number[] {
    const losses = this.#markings.filter(({ state }) => state === "lost");
    return [...this.#returns.map((back) => back.returned_at), ...losses.map((loss) => loss.marked_at)];
  }

  #lossAt(moment: number): LoanRow["loss"] {
    if (!this.#markings.some(({ marked_at }) => marked_at === moment)) return null;
    return this.#wasSeenAfter(moment) ? "found" : "lost";
  }

  #wasLentAfter(moment: number): boolean {
    return this.#loans.some(({ lent_at, voided }) => !voided && lent_at > moment);
  }

  /** Withdrawing a copy is no sign of it: that is also how a lost one is written off. */
  #wasSeenAfter(moment: number): boolean {
    return (
      this.#wasLentAfter(moment) ||
      this.#returns.some(({ returned_at }) => returned_at > moment) ||
      this.#markings.some(({ marked_at, state }) => marked_at > moment && !isGone(state))
    );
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
      ...this.#markings.map((marking) => ({ at: marking.marked_at, before: marking.client === client })),
    ];
    let moment = Math.round(at);
    for (const scan of scans) if (scan.before) moment = Math.max(moment, scan.at + 1);
    const taken = new Set(scans.map((scan) => scan.at));
    while (taken.has(moment)) moment++;
    return moment;
  }
}
