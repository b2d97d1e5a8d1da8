import type { Member } from "./members.ts";

export interface Merge {
  /** The one member that the two become. */
  merged: Member;
  /** The record whose id goes. If it has an account, that is closed. */
  absorbed: Member;
}

/**
 * What becomes of two records of one person. The server carries it out, and the librarian is shown it first.
 *
 * `kept` gives the card, the name and the plan, and `other` fills its gaps. An account keeps its id, so that its
 * devices stay signed in, and its role, so that nobody gains one. Of two accounts, that of `kept` stays.
 */
export function planMerge(kept: Member, other: Member): Merge {
  const [stays, absorbed] = other.hasAccount && !kept.hasAccount ? [other, kept] : [kept, other];
  const lastDays = [kept.expiresOn ?? "", other.expiresOn ?? ""].sort();
  const merged = {
    ...kept,
    id: stays.id,
    role: stays.role,
    hasAccount: stays.hasAccount,
    email: kept.email || other.email,
    address: kept.address ?? other.address,
    group: kept.group || other.group,
    phone: kept.phone || other.phone,
    note: [...new Set([kept.note, other.note])].filter(Boolean).join("\n"),
    // Signing up afresh must be no way out of an expiry or a suspension.
    expiresOn: lastDays.at(-1),
    suspended: kept.suspended || other.suspended,
    remindersOff: kept.remindersOff || other.remindersOff,
  };
  return { merged, absorbed };
}
