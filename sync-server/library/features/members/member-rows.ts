import type { Member as Profile } from "../../../../shared/library/members.ts";
import type { MemberRow } from "../../database/tables.ts";

export function toProfile(row: MemberRow): Profile {
  const { id, name, email, card, role } = row;
  const address = row.address === null ? null : JSON.parse(row.address);
  return { id, name, email, card, planId: row.plan_id, role, hasAccount: row.has_account === 1, address };
}

export function toProfileColumns(
  profile: Profile,
): Omit<MemberRow, "id" | "queue" | "dropped_books" | "joined_at"> {
  const { name, email, card, role } = profile;
  const address = profile.address && JSON.stringify(profile.address);
  return {
    name,
    email,
    card,
    plan_id: profile.planId,
    role,
    has_account: profile.hasAccount ? 1 : 0,
    address,
  };
}
