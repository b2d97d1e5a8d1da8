import type { Loan } from "../../../../shared/library/loans.ts";
import type { Member } from "../../../../shared/library/members.ts";
import { indexWordsOf, wordsOf } from "../../../../shared/library/words.ts";
import { inTextOrder, type Records, soonestDue, titleOfCopy } from "../staff/records.ts";

/** One member's overdue loans, the oldest first. */
export interface Overdue {
  memberId: string;
  /** Missing for someone who is no longer a member. */
  member: Member | undefined;
  /** Empty for a member who has none. */
  group: string;
  loans: Loan[];
}

export type OverdueOrder = "group" | "name" | "longest";

function byName(a: Overdue, b: Overdue): number {
  if (!a.member || !b.member) return Number(!a.member) - Number(!b.member);
  return inTextOrder(a.member.name, b.member.name) || inTextOrder(a.member.card, b.member.card);
}

function byGroup(a: Overdue, b: Overdue): number {
  return Number(!a.group) - Number(!b.group) || inTextOrder(a.group, b.group) || byName(a, b);
}

function byLongest(a: Overdue, b: Overdue): number {
  return inTextOrder(a.loans[0]?.dueOn ?? "", b.loans[0]?.dueOn ?? "") || byName(a, b);
}

const ORDERS = { group: byGroup, name: byName, longest: byLongest };

export function inOrder(overdues: readonly Overdue[], order: OverdueOrder): Overdue[] {
  return overdues.toSorted(ORDERS[order]);
}

/** Everyone who has an overdue book, by group and then by name. Those with no group come last. */
export function overduesOn(today: string, { loans, members }: Records): Overdue[] {
  const byMember = new Map<string, Overdue>();
  for (const loan of loans.values()) {
    if (loan.dueOn >= today) continue;
    const { memberId } = loan;
    const member = members.get(memberId);
    const overdue = byMember.get(memberId) ?? { memberId, member, group: member?.group ?? "", loans: [] };
    overdue.loans.push(loan);
    byMember.set(memberId, overdue);
  }
  for (const overdue of byMember.values()) overdue.loans.sort(soonestDue);
  return [...byMember.values()].sort(byGroup);
}

export function countBooks(overdues: readonly Overdue[]): number {
  return overdues.reduce((sum, { loans }) => sum + loans.length, 0);
}

/** How many books each group has overdue, in the order of `overdues`. */
export function booksByGroup(overdues: readonly Overdue[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { group, loans } of overdues) counts.set(group, (counts.get(group) ?? 0) + loans.length);
  return counts;
}

const wordsOfRow = new WeakMap<object, string[]>();

/** A row is replaced when it changes, so its words are worked out once and not at each keystroke. */
function wordsIn(row: object, ...texts: (string | undefined)[]): string[] {
  const words = wordsOfRow.get(row) ?? indexWordsOf(texts.join(" "));
  wordsOfRow.set(row, words);
  return words;
}

/** Keeps the loans in which each typed word starts a word of the name, card, group, title, author or barcode. */
export function matching(text: string, overdues: readonly Overdue[], records: Records): readonly Overdue[] {
  if (text.trim() === "") return overdues;
  const starts = wordsOf(text);
  if (starts.length === 0) return [];
  const notIn =
    (words: string[]) =>
    (start: string): boolean =>
      !words.some((word) => word.startsWith(start));
  return overdues.flatMap((overdue) => {
    const { member } = overdue;
    const rest = starts.filter(notIn(member ? wordsIn(member, member.name, member.card, member.group) : []));
    if (rest.length === 0) return [overdue];
    const loans = overdue.loans.filter((loan) => {
      const title = titleOfCopy(records, loan.barcode);
      return !rest.some(
        notIn([...wordsIn(title, title.title, title.author), ...wordsIn(loan, loan.barcode)]),
      );
    });
    return loans.length > 0 ? [{ ...overdue, loans }] : [];
  });
}

/** The members who were found, each with all that they have overdue, in the order that slips are handed out. */
export function slipsFor(found: readonly Overdue[], all: readonly Overdue[]): Overdue[] {
  const memberIds = new Set(found.map(({ memberId }) => memberId));
  return all.filter(({ member, memberId }) => member && memberIds.has(memberId));
}
