import { Rejection } from "../../../../shared/bus/index.ts";
import { planMerge } from "../../../../shared/library/merging.ts";
import { can } from "../../../../shared/library/permissions.ts";
import type { Work } from "../app.ts";
import { moveReminders } from "../email/outbox.ts";
import { moveHolds } from "../holds/move-holds.ts";
import { addAlias } from "./aliases.ts";
import { formerCardsOf, noteFormerCard } from "./former-cards.ts";
import type { Member } from "./member.ts";
import { closeAccount, keepALibrarian, withdrawLinks } from "./membership.ts";

/** Each book keeps the longer of its two waits. The queue may come out over its limit, which only stops additions. */
async function moveQueue({ db, session }: Work, from: Member, to: Member): Promise<void> {
  to.takeOverQueue(from);
  await session.members.save();
  const entries = db.selectFrom("queue_entries").select(["book_id", "added_at", "told_gone"]);
  for (const { book_id, ...wait } of await entries.where("member_id", "=", from.id).execute()) {
    await db
      .updateTable("queue_entries")
      .set(wait)
      .where((eb) => eb.and({ member_id: to.id, book_id }))
      .where("added_at", ">=", wait.added_at)
      .execute();
  }
}

/** Only the links that would give nobody more than they did. */
async function moveLinks(work: Work, from: Member, to: Member): Promise<void> {
  const { role, hasAccount } = to.profile;
  const links = work.db.updateTable("links");
  if (can(role, "members/invite")) {
    await links.set({ issuer_id: to.id }).where("issuer_id", "=", from.id).execute();
  }
  if (!hasAccount) {
    const invitations = links.where((eb) => eb.and({ member_id: from.id, kind: "invitation", role }));
    await invitations.set({ member_id: to.id }).execute();
  }
  await withdrawLinks(work, from.id);
}

async function keepEarlierJoining({ db }: Work, from: Member, to: Member): Promise<void> {
  const absorbed = db.selectFrom("members").select("joined_at").where("id", "=", from.id);
  const { joined_at } = await absorbed.executeTakeFirstOrThrow();
  const stays = db.updateTable("members").where("id", "=", to.id);
  await stays.set({ joined_at }).where("joined_at", ">", joined_at).execute();
}

/** One of the two had a hold on a title that the other has out. It ends as if they had collected it. */
async function endHoldsOnBooksOut({ db }: Work, member: Member): Promise<void> {
  const loans = db.selectFrom("loans").select("book_id").where("member_id", "=", member.id);
  const holds = db.selectFrom("holds").select("book_id").where("member_id", "=", member.id);
  const needless = await holds.where("book_id", "in", loans.where("returned_at", "is", null)).execute();
  for (const { book_id } of needless) member.borrow(book_id);
}

/** Makes one member of two, as `planMerge` says, and gives that member. */
export async function mergeMembers(work: Work, kept: Member, other: Member): Promise<Member> {
  const { conflicts, desk, holds, members, notices } = work.session;
  if (kept === other) throw new Rejection("Choose two different members to merge.", "same-member");
  const { merged } = planMerge(kept.profile, other.profile);
  const [from, to] = merged.id === kept.id ? [other, kept] : [kept, other];
  await keepALibrarian(work, from);

  // It asks for a card to be printed that is now dropped.
  await conflicts.settle("card-taken", other.id);
  await moveHolds(work, from.id, to.id);
  await moveQueue(work, from, to);
  await notices.move(from.id, to.id);
  await moveReminders(work, from.id, to.id);
  await moveLinks(work, from, to);
  await keepEarlierJoining(work, from, to);
  for (const card of [other.profile.card, ...(await formerCardsOf(work, from.id))])
    await noteFormerCard(work, to.id, card);
  await addAlias(work, from.id, to.id);
  if (from.profile.hasAccount) await closeAccount(work, from.id);

  // In this order, since no two members may have one card.
  await members.delete(from);
  to.profile = merged;
  await desk.moveLoans(from.id, to.id);
  await endHoldsOnBooksOut(work, to);
  holds.reviewMember(to.id);
  return to;
}
