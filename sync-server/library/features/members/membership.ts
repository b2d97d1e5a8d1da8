import { Rejection } from "../../../../shared/bus/index.ts";
import { withChanges } from "../../../../shared/library/fields.ts";
import { newCardNumber } from "../../../../shared/library/identifiers.ts";
import type { MemberDetails, Member as Profile } from "../../../../shared/library/members.ts";
import type { Role } from "../../../../shared/library/permissions.ts";
import type { Work } from "../app.ts";
import { RECOUNTS } from "../reports/handlers.ts";
import { noteAccessChange, noteRoleChange } from "./access-changes.ts";
import { aliasesOf } from "./aliases.ts";
import { noteFormerCard } from "./former-cards.ts";
import { ERASED_MEMBER, type Member } from "./member.ts";

async function cardHolder({ db, session }: Work, card: string): Promise<string | undefined> {
  await session.members.save();
  return (await db.selectFrom("members").select("id").where("card", "=", card).executeTakeFirst())?.id;
}

async function unusedCard(work: Work): Promise<string> {
  const card = newCardNumber();
  return (await cardHolder(work, card)) ? unusedCard(work) : card;
}

/** Never refuses, since loans to the new member may follow it out of an offline desk. */
export async function enrol(
  work: Work,
  member: Pick<Profile, "id" | "name" | "email"> & Partial<Profile>,
): Promise<void> {
  const { conflicts, members, plans, settings } = work.session;
  if (await members.find(await members.currentId(member.id))) return;
  const plan = member.planId === undefined ? undefined : await plans.find(member.planId);
  const planId = plan?.id ?? (await settings.get()).defaultPlanId;
  const taken = member.card !== undefined && (await cardHolder(work, member.card)) !== undefined;
  const card = member.card === undefined || taken ? await unusedCard(work) : member.card;
  await members.insert({ role: "member", hasAccount: false, address: null, ...member, planId, card });
  if (!taken) return;
  await conflicts.raise({
    kind: "card-taken",
    cause: member.id,
    text: `Card ${member.card} belongs to another member, so this one was given card ${card}.`,
    member_id: member.id,
  });
}

export async function editMember(work: Work, member: Member, changes: Partial<MemberDetails>): Promise<void> {
  const { desk, holds, members, plans } = work.session;
  if (changes.card !== undefined && ((await cardHolder(work, changes.card)) ?? member.id) !== member.id) {
    throw new Rejection(`Card ${changes.card} belongs to another member.`, "card");
  }
  if (changes.planId !== undefined) await plans.get(changes.planId);
  const { card } = member.profile;
  if ((changes.card ?? card) !== card) await noteFormerCard(work, member.id, card);
  member.profile = withChanges(member.profile, changes);
  if (changes.suspended !== undefined || changes.expiresOn !== undefined) holds.reviewMember(member.id);
  if (changes.planId === undefined) return;
  await members.save();
  await desk.settleLimit(member.id);
  holds.reviewMember(member.id);
}

export async function keepALibrarian({ db, session }: Work, leaving: Member): Promise<void> {
  if (leaving.profile.role !== "librarian" || !leaving.profile.hasAccount) return;
  await session.members.save();
  const librarians = db.selectFrom("members").select("id").where("role", "=", "librarian");
  if (await librarians.where("has_account", "=", 1).where("id", "!=", leaving.id).executeTakeFirst()) return;
  throw new Rejection("The library needs a librarian. Give someone else that role first.", "last-librarian");
}

/** A link must not outlive the authority that made it, nor open an account that has since gained some. */
export async function withdrawLinks({ db }: Work, memberId: string): Promise<void> {
  const links = db.deleteFrom("links");
  await links.where((eb) => eb.or({ member_id: memberId, issuer_id: memberId })).execute();
  const emails = db.deleteFrom("emails").where("kind", "!=", "reminders");
  await emails.where((eb) => eb.or({ member_id: memberId, issuer_id: memberId })).execute();
}

export async function changeRole(work: Work, member: Member, role: Role): Promise<void> {
  if (member.profile.role === role) return;
  await keepALibrarian(work, member);
  member.profile = { ...member.profile, role };
  await withdrawLinks(work, member.id);
  await noteRoleChange(work, member.id);
}

/** Ends its sessions, and has its devices drop what they hold. */
export async function closeAccount({ db, accessChanged }: Work, memberId: string): Promise<void> {
  await db.deleteFrom("auth_users").where("id", "=", memberId).execute();
  await noteAccessChange(db);
  // In this commit, so that the first 401 that a device gets has it wipe.
  accessChanged(memberId, { wipe: true });
}

export async function checkErasable(work: Work, member: Member): Promise<void> {
  await keepALibrarian(work, member);
  if ((await work.session.loans.booksOut(member.id)) > 0) {
    throw new Rejection("This member still has books out. Check them in first.", "on-loan");
  }
}

/** Past loans stay in the copies' histories, with no trace of who had them. */
export async function eraseMember(work: Work, member: Member): Promise<void> {
  const { db, session } = work;
  await checkErasable(work, member);
  const ids = [member.id, ...(await aliasesOf(work, member.id))];
  await db.deleteFrom("left_work").where("member_id", "in", ids).execute();
  await session.conflicts.forget(member.id);
  await session.members.delete(member);
  await db
    .updateTable("loans")
    .set({ member_id: ERASED_MEMBER, group_name: "" })
    .where("member_id", "=", member.id)
    .execute();
  // A report that was just counted has their id and their group.
  work.refresh({ topic: RECOUNTS });
  await withdrawLinks(work, member.id);
  await closeAccount(work, member.id);
}
