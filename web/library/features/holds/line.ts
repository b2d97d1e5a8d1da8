import type { Hold, MemberQueue } from "../../../../shared/library/holds.ts";
import type { Member } from "../../../../shared/library/members.ts";
import { restrictionOn } from "../../../../shared/library/standing.ts";
import type { RowTable } from "../row-table.ts";
import { holdsOf, loansOf, planOf, type Records, remainingCopiesOf } from "../staff/records.ts";

/** One member's wait for one title. */
export interface Wait {
  memberId: string;
  bookId: string;
  since: number;
}

/** Those who wait for a title, in the order in which the library serves them. */
export function lineFor(queues: RowTable<MemberQueue>, bookId: string): Wait[] {
  const line: Wait[] = [];
  for (const { memberId, books } of queues.values()) {
    const book = books.find((each) => each.bookId === bookId);
    if (book) line.push({ memberId, ...book });
  }
  return line.sort((a, b) => a.since - b.since || (a.memberId < b.memberId ? -1 : 1));
}

export function holdFor(records: Records, { memberId, bookId }: Omit<Wait, "since">): Hold | undefined {
  return holdsOf(records, memberId).find((hold) => hold.bookId === bookId);
}

export type Obstacle = "no-copy" | "suspended" | "expired" | "has-it" | "at-limit";

/** Why the member is passed over for now, whatever their place in the line. */
export function obstacleTo(
  records: Records,
  member: Member,
  bookId: string,
  today: string,
): Obstacle | undefined {
  const loans = loansOf(records, member.id);
  if (loans.some(({ barcode }) => records.copies.get(barcode)?.bookId === bookId)) return "has-it";
  if (remainingCopiesOf(records, bookId).length === 0) return "no-copy";
  const taken = loans.length + holdsOf(records, member.id).length;
  const isFull = taken >= (planOf(records, member)?.booksAllowed ?? Infinity);
  return restrictionOn(member, today) ?? (isFull ? "at-limit" : undefined);
}
