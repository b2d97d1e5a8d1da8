import type { Message } from "../../../../shared/bus/index.ts";
import { dayAt, daysBetween } from "../../../../shared/library/calendar.ts";
import {
  dueDay,
  type LoanTerms,
  nextOpenDay,
  renewedDueDay,
  termsFor,
} from "../../../../shared/library/due-days.ts";
import { newId } from "../../../../shared/library/identifiers.ts";
import { CheckIn, CheckOut, RenewLoan } from "../../../../shared/library/loans.ts";
import { plural } from "../../ui/wording.ts";
import { copiesIn, holdsOn, loansOf, nameOf, planOf, type Records, titleOfCopy } from "../staff/records.ts";
import { unbroken } from "./day-wording.ts";
import { doubtOverStanding, keptForAnother, UNKNOWN } from "./doubts.ts";

/** What a volunteer wants done with a copy. With `insist`, they have seen the warning. */
export type Intent = { barcode: string; insist?: boolean } & (
  | { to: "lend"; memberId: string | undefined; dueOn?: string }
  | { to: "return" }
  | { to: "renew" }
);

/** What came of a scan. Nothing was recorded for a `question`, until one of its offers is taken. */
export interface Result {
  kind: "lent" | "returned" | "renewed" | "unchanged" | "needs-member" | "question";
  barcode: string;
  text: string;
  offers: { label: string; intent: Intent }[];
}

interface Decision extends Omit<Result, "barcode"> {
  commands?: Message<"command">[];
}

type To<Verb> = Extract<Intent, { to: Verb }>;

/**
 * The desk's rules. They only warn: the volunteer who holds the book has the last word.
 * `chosenDay` is a due day that stands in for the loan period.
 */
export function decide(intent: Intent, records: Records, now: number, chosenDay?: string): Decision {
  if (intent.to === "lend") return lend(intent, records, now, chosenDay);
  return intent.to === "return" ? takeBack(intent, records, now) : renew(intent, records, now, chosenDay);
}

function termsOf(records: Records, memberId: string): LoanTerms {
  return termsFor(records.settings, planOf(records, records.members.get(memberId)));
}

function lend(intent: To<"lend">, records: Records, now: number, chosenDay?: string): Decision {
  const { barcode, memberId, insist } = intent;
  const loan = records.loans.get(barcode);
  const ofLoan: Result["offers"] = [
    { label: "Check in", intent: { to: "return", barcode } },
    { label: "Renew", intent: { to: "renew", barcode } },
  ];
  if (loan && (!memberId || loan.memberId === memberId)) {
    const whose = `with ${nameOf(records, loan.memberId)}, due ${unbroken(loan.dueOn)}`;
    // With nobody at the desk it is probably a return, which must not slip out of view unrecorded.
    return memberId
      ? { kind: "unchanged", text: `Already ${whose}.`, offers: ofLoan }
      : { kind: "question", text: `It is ${whose}. Has it come back?`, offers: ofLoan };
  }
  const bookId = records.copies.get(barcode)?.bookId;
  if (!memberId) {
    if (!bookId)
      return { kind: "question", text: "No copy and no member's card has this number.", offers: [] };
    return {
      kind: "needs-member",
      text: "Who is borrowing it? Scan their card, or type their name.",
      offers: [],
    };
  }

  const name = nameOf(records, memberId);
  const holds = holdsOn(records, bookId);
  const ownHold = holds.find((hold) => hold.memberId === memberId);
  const out = loansOf(records, memberId).length;
  const allowed = planOf(records, records.members.get(memberId))?.booksAllowed ?? Infinity;
  const spare = bookId ? copiesIn(records, bookId).length + (loan ? 1 : 0) - holds.length : 0;
  const doubts = [
    doubtOverStanding(memberId, records, now),
    !bookId && UNKNOWN,
    loan && `It is still recorded as with ${nameOf(records, loan.memberId)}.`,
    holds[0] && !ownHold && spare <= 0 && keptForAnother(holds, memberId, records),
    out >= allowed && `${name} has ${plural(out, "book")} out, and the plan allows ${allowed}.`,
  ].filter(Boolean);
  if (doubts.length > 0 && !insist) {
    const offers = [{ label: "Lend anyway", intent: { ...intent, insist: true } }];
    return { kind: "question", text: `Not lent. ${doubts.join(" ")}`, offers };
  }

  const dueOn = intent.dueOn ?? chosenDay ?? dueDay(now, termsOf(records, memberId));
  const lending = {
    loanId: newId(),
    barcode,
    bookId,
    memberId,
    dueOn,
    holdId: ownHold?.id,
    overLimit: out >= allowed,
  };
  return {
    kind: "lent",
    text: `Lent to ${name}, due ${unbroken(dueOn)}.`,
    offers: [{ label: "Undo", intent: { to: "return", barcode } }],
    commands: [...(loan ? [CheckIn({ barcode, loanId: loan.id })] : []), CheckOut(lending)],
  };
}

function takeBack(intent: To<"return">, records: Records, now: number): Decision {
  const { barcode } = intent;
  const loan = records.loans.get(barcode);
  if (!loan && !records.copies.has(barcode) && !intent.insist) {
    const offers = [{ label: "Check in anyway", intent: { ...intent, insist: true } }];
    return { kind: "question", text: `Not checked in. ${UNKNOWN}`, offers };
  }
  const commands = [CheckIn({ barcode, loanId: loan?.id })];
  const { shelf } = titleOfCopy(records, barcode);
  const where = shelf ? ` Shelf: ${shelf}.` : "";
  // Another desk may have lent it, and not have been online since.
  if (!loan)
    return {
      kind: "returned",
      text: `Checked in. No loan of it is known here.${where}`,
      offers: [],
      commands,
    };

  const { memberId } = loan;
  const today = dayAt(now, records.settings.timeZone);
  const late = daysBetween(loan.dueOn, today);
  // A loan cannot begin overdue, so undoing a late return makes the book due today.
  const dueOn = nextOpenDay(late > 0 ? today : loan.dueOn, records.settings);
  return {
    kind: "returned",
    text: `Back from ${nameOf(records, memberId)}${late > 0 ? `, ${plural(late, "day")} late` : ""}.${where}`,
    offers: [{ label: "Undo", intent: { to: "lend", barcode, memberId, dueOn, insist: true } }],
    commands,
  };
}

function renew(intent: To<"renew">, records: Records, now: number, chosenDay?: string): Decision {
  const { barcode } = intent;
  const { settings } = records;
  const loan = records.loans.get(barcode);
  if (!loan) {
    const why = records.copies.has(barcode) ? "It is not on loan." : UNKNOWN;
    return { kind: "question", text: `Not renewed. ${why}`, offers: [] };
  }
  const runsUntil = `It already runs until ${unbroken(loan.dueOn)}.`;
  if (chosenDay && chosenDay <= loan.dueOn) {
    return { kind: "unchanged", text: `Not renewed to the chosen date. ${runsUntil}`, offers: [] };
  }
  const terms = termsOf(records, loan.memberId);
  const doubts = [
    doubtOverStanding(loan.memberId, records, now),
    // This also catches a book that is scanned twice.
    !chosenDay && loan.renewals > 0 && loan.dueOn >= dueDay(now, terms) && runsUntil,
    loan.renewals >= settings.renewalLimit &&
      `It has had the ${plural(settings.renewalLimit, "renewal")} allowed.`,
  ].filter(Boolean);
  if (doubts.length > 0 && !intent.insist) {
    const offers = [{ label: "Renew anyway", intent: { ...intent, insist: true } }];
    return { kind: "question", text: `Not renewed. ${doubts.join(" ")}`, offers };
  }
  const dueOn = chosenDay ?? renewedDueDay(loan.dueOn, now, terms);
  return {
    kind: "renewed",
    text: `Renewed for ${nameOf(records, loan.memberId)}, due ${unbroken(dueOn)}.`,
    offers: [],
    commands: [RenewLoan({ loanId: loan.id, barcode, dueOn })],
  };
}
