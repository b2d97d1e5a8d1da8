import { dayAt, daysBetween } from "../../../../shared/library/calendar.ts";
import { SetCopyState } from "../../../../shared/library/copies.ts";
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
import { FOUND, flawOf, markedAs, marksAgain } from "./flaws.ts";
import type { Decision, Intent, Result, To } from "./intent.ts";

/**
 * The desk's rules. They only warn: the volunteer who holds the book has the last word.
 * `chosenDay` is a due day that stands in for the loan period.
 */
export function decide(intent: Intent, records: Records, now: number, chosenDay?: string): Decision {
  switch (intent.to) {
    case "lend":
      return lend(intent, records, now, chosenDay);
    case "return":
      return takeBack(intent, records, now);
    case "renew":
      return renew(intent, records, now, chosenDay);
    case "put-back":
      return putBack(intent, records);
  }
}

const sentences = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(" ");

function shelfOf(records: Records, barcode: string): string | undefined {
  const { shelf } = titleOfCopy(records, barcode);
  return shelf && `Shelf: ${shelf}.`;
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
  const { bookId, state } = records.copies.get(barcode) ?? {};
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
  const spare = bookId ? copiesIn(records, bookId).length + (loan || state ? 1 : 0) - holds.length : 0;
  const flaw = flawOf(records, barcode);
  const doubts = [
    doubtOverStanding(memberId, records, now),
    !bookId && UNKNOWN,
    flaw && `${markedAs(flaw)} Lending it puts it back in circulation.`,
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
    text: sentences(`Lent to ${name}, due ${unbroken(dueOn)}.`, state === "lost" && FOUND),
    offers: [{ label: "Undo", intent: { to: "return", barcode, markAgain: flaw } }],
    commands: [
      ...(loan ? [CheckIn({ barcode, loanId: loan.id })] : []),
      CheckOut(lending),
      ...marksAgain(barcode, intent.keepFlaw ? flaw : undefined),
    ],
  };
}

function takeBack(intent: To<"return">, records: Records, now: number): Decision {
  const { barcode } = intent;
  const loan = records.loans.get(barcode);
  if (!loan && !records.copies.has(barcode) && !intent.insist) {
    const offers = [{ label: "Check in anyway", intent: { ...intent, insist: true } }];
    return { kind: "question", text: `Not checked in. ${UNKNOWN}`, offers };
  }
  const commands = [CheckIn({ barcode, loanId: loan?.id }), ...marksAgain(barcode, intent.markAgain)];
  const isFound = records.copies.get(barcode)?.state === "lost";
  const flaw = intent.markAgain ?? flawOf(records, barcode);
  const where = flaw ? `${markedAs(flaw)} Keep it off the shelf.` : shelfOf(records, barcode);
  const offers: Result["offers"] = flaw
    ? [{ label: "Put back in circulation", intent: { to: "put-back", barcode } }]
    : [];
  if (!loan) {
    // Another desk may have lent it, and not have been online since.
    const why = isFound ? FOUND : !flaw && "No loan of it is known here.";
    return { kind: "returned", text: sentences("Checked in.", why, where), offers, commands };
  }

  const { memberId } = loan;
  const today = dayAt(now, records.settings.timeZone);
  const late = daysBetween(loan.dueOn, today);
  // A loan cannot begin overdue, so undoing a late return makes the book due today, or when the library next opens.
  const dueOn = nextOpenDay(late > 0 ? today : loan.dueOn, records.settings);
  const back = `Back from ${nameOf(records, memberId)}${late > 0 ? `, ${plural(late, "day")} late` : ""}.`;
  const undo: Intent = { to: "lend", barcode, memberId, dueOn, insist: true, keepFlaw: true };
  return {
    kind: "returned",
    text: sentences(back, isFound && FOUND, where),
    offers: [...offers, { label: "Undo", intent: undo }],
    commands,
  };
}

function putBack({ barcode }: To<"put-back">, records: Records): Decision {
  return {
    kind: "returned",
    text: sentences("Back in circulation.", shelfOf(records, barcode)),
    offers: [],
    commands: [SetCopyState({ barcode, state: null })],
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
