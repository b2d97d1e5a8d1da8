import type { Member } from "../../../../shared/library/members.ts";

/** How a member hears that a book is ready. A hold that ends before it is ready is never emailed. */
export function reachOf(member: Member, librarySendsEmail: boolean): "app" | "email" | "staff" {
  if (member.hasAccount) return "app";
  return librarySendsEmail && member.email && !member.remindersOff ? "email" : "staff";
}
