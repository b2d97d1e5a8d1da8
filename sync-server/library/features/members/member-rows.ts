import type { Member as Profile } from "../../../../shared/library/members.ts";
import type { MemberRow } from "../../database/rows/members.ts";

export function toProfile(row: MemberRow): Profile {
  const { id, name, email, card, role, phone, note } = row;
  return {
    id,
    name,
    email,
    card,
    planId: row.plan_id,
    role,
    hasAccount: row.has_account === 1,
    address: row.address === null ? null : JSON.parse(row.address),
    group: row.group_name,
    phone,
    note,
    expiresOn: row.expires_on ?? "",
    suspended: row.suspended === 1,
    remindersOff: row.reminders_off === 1,
  };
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
    group_name: profile.group ?? "",
    phone: profile.phone ?? "",
    note: profile.note ?? "",
    expires_on: profile.expiresOn || null,
    suspended: profile.suspended ? 1 : 0,
    reminders_off: profile.remindersOff ? 1 : 0,
  };
}
