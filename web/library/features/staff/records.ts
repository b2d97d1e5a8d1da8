import type { Title } from "../../../../shared/library/catalogue.ts";
import { type Copy, isGone } from "../../../../shared/library/copies.ts";
import { otherFramings } from "../../../../shared/library/framing.ts";
import type { Hold } from "../../../../shared/library/holds.ts";
import type { Loan } from "../../../../shared/library/loans.ts";
import type { Member } from "../../../../shared/library/members.ts";
import type { Plan } from "../../../../shared/library/plans.ts";
import type { Settings } from "../../../../shared/library/settings.ts";
import { indexWordsOf, wordsOf } from "../../../../shared/library/words.ts";
import { groupedBy, type RowTable, sortedBy } from "../row-table.ts";

/**
 * What a staff device knows of the library, with its own waiting changes on top. The tables change in place,
 * so a memo must depend on the whole object, which is made anew.
 */
export interface Records {
  titles: RowTable<Title>;
  /** By barcode. */
  copies: RowTable<Copy>;
  members: RowTable<Member>;
  /** By barcode. */
  loans: RowTable<Loan>;
  holds: RowTable<Hold>;
  plans: readonly Plan[];
  settings: Settings;
}

/** Works something out once for each version of a row. */
function once<Source extends object, Result>(derive: (source: Source) => Result): (source: Source) => Result {
  const results = new WeakMap<Source, Result>();
  return (source) => {
    if (!results.has(source)) results.set(source, derive(source));
    return results.get(source) as Result;
  };
}

const copiesByTitle = groupedBy<Copy>((copy) => copy.bookId);
const loansByMember = groupedBy<Loan>((loan) => loan.memberId);
const holdsByTitle = groupedBy<Hold>((hold) => hold.bookId);
const holdsByMember = groupedBy<Hold>((hold) => hold.memberId);
const membersByCard = groupedBy<Member>((member) => member.card);

export const inTextOrder = new Intl.Collator(undefined, { numeric: true }).compare;

const membersByName = sortedBy<Member>((a, b) => inTextOrder(a.name, b.name));
const wordsOfMember = once(({ name, email, card, group = "" }: Member) =>
  indexWordsOf(`${name} ${email} ${card} ${group}`),
);

export function copiesOf({ copies }: Records, bookId: string): Copy[] {
  return copiesByTitle(copies, bookId).sort((a, b) => inTextOrder(a.barcode, b.barcode));
}

/** Leaves out those that are lost or withdrawn. */
export function remainingCopiesOf(records: Records, bookId: string): Copy[] {
  return copiesOf(records, bookId).filter(({ state }) => !isGone(state));
}

/** Those that could be lent now, or are kept for someone. */
export function copiesIn(records: Records, bookId: string): Copy[] {
  return copiesOf(records, bookId).filter(({ barcode, state }) => !state && !records.loans.has(barcode));
}

export function soonestDue(a: Loan, b: Loan): number {
  return inTextOrder(a.dueOn, b.dueOn) || a.lentAt - b.lentAt;
}

export function loansOf({ loans }: Records, memberId: string): Loan[] {
  return loansByMember(loans, memberId).sort(soonestDue);
}

export function holdsOn({ holds }: Records, bookId: string | undefined): Hold[] {
  return bookId === undefined ? [] : holdsByTitle(holds, bookId);
}

export function holdsOf({ holds }: Records, memberId: string): Hold[] {
  return holdsByMember(holds, memberId);
}

export function planOf({ plans }: Records, member: Member | undefined): Plan | undefined {
  return plans.find(({ id }) => id === member?.planId);
}

/** A barcode that was lent before any copy had it stands in for its own title. */
export function titleOfCopy(
  { copies, titles }: Records,
  barcode: string,
): Partial<Title> & Pick<Title, "title"> {
  return titles.get(copies.get(barcode)?.bookId ?? "") ?? { title: `Barcode ${barcode}` };
}

export function nameOf({ members }: Records, memberId: string): string {
  return members.get(memberId)?.name ?? "a former member";
}

/** People type in lower case, and Caps Lock turns a scanner's capitals into it. */
function spellingsOf(code: string): string[] {
  return [code, code.toUpperCase(), code.toLowerCase()];
}

/** The barcodes and cards that a scan may mean. Its frame is ignored only where that leaves no doubt. */
function recordedAs({ copies, loans, members }: Records, code: string): string[] {
  const isKnown = (each: string): boolean =>
    copies.has(each) || loans.has(each) || membersByCard(members, each).length > 0;
  const exact = spellingsOf(code).filter(isKnown);
  if (exact.length > 0) return exact;
  const reframed = [...new Set(otherFramings(code).flatMap(spellingsOf))].filter(isKnown);
  return reframed.length === 1 ? reframed : [];
}

/** The barcode as the library writes it, if a copy or a loan has it. */
export function findBarcode(records: Records, code: string): string | undefined {
  return recordedAs(records, code).find(
    (barcode) => records.copies.has(barcode) || records.loans.has(barcode),
  );
}

export function findCard(records: Records, code: string): Member | undefined {
  return recordedAs(records, code).flatMap((card) => membersByCard(records.members, card))[0];
}

/** By name, email, card or group, in order of name. With no text, everyone. */
export function findMembers({ members }: Records, text: string): Member[] {
  const starts = wordsOf(text);
  const digits = /^\d{3,}$/.test(text.trim()) ? text.trim() : undefined;
  if (starts.length === 0 && text.trim() !== "") return [];
  return membersByName(members).filter(
    (member) =>
      starts.every((start) => wordsOfMember(member).some((word) => word.startsWith(start))) ||
      (digits !== undefined && member.card.includes(digits)),
  );
}

/** Says why a new card or barcode cannot be `code`. A scan must mean one thing only. */
export function whyTaken(records: Records, code: string, exceptMemberId?: string): string | undefined {
  const holder = findCard(records, code);
  if (holder && holder.id !== exceptMemberId) return `This is the card of ${holder.name}.`;
  const barcode = recordedAs(records, code).find((spelling) => records.copies.has(spelling));
  return barcode && `This is the barcode of a copy of ${titleOfCopy(records, barcode).title}.`;
}
