import type { Work } from "../app.ts";
import { unsentEmailsOf } from "../email/email-status.ts";
import { pushDevicesOf } from "../push/subscriptions.ts";
import { aliasesOf } from "./aliases.ts";
import { formerCardsOf } from "./former-cards.ts";
import type { Member } from "./member.ts";
import { signInEmailOf } from "./sign-in-email.ts";

function written(time: number | null): string | null {
  return time === null ? null : new Date(time).toISOString();
}

/** All that the library holds on a member, but for their password's hash and their session tokens. */
export async function personalData(work: Work, member: Member): Promise<Record<string, unknown>> {
  const { db, session } = work;
  const { id, planId, ...profile } = member.profile;
  const { joined_at } = await db
    .selectFrom("members")
    .select("joined_at")
    .where("id", "=", id)
    .executeTakeFirstOrThrow();
  const formerIds = await aliasesOf(work, id);
  const signInEmail = (await signInEmailOf(db, id)) ?? null;
  const queue = await db
    .selectFrom("queue_entries")
    .innerJoin("books", "books.id", "book_id")
    .select(["title", "author", "added_at"])
    .where("member_id", "=", id)
    .orderBy("added_at")
    .execute();
  const loans = await db
    .selectFrom("loans")
    .leftJoin("books", "books.id", "book_id")
    .select(["title", "barcode", "due_on as dueOn", "renewals", "lent_at", "returned_at", "loss"])
    .select("group_name as group")
    .where("member_id", "=", id)
    .orderBy("lent_at")
    .execute();
  const holds = await db
    .selectFrom("holds")
    .innerJoin("books", "books.id", "book_id")
    .select(["title", "picked", "collect_by"])
    .where("member_id", "=", id)
    .orderBy("placed_at")
    .execute();
  const leftWork = await db
    .selectFrom("left_work")
    .select([
      "user_agent as userAgent",
      "waiting",
      "files_waiting as filesWaiting",
      "problems",
      "reported_at",
    ])
    .where("member_id", "in", [id, ...formerIds])
    .orderBy("reported_at")
    .execute();
  const signIns = db
    .selectFrom("auth_sessions")
    .select(["createdAt as at", "userAgent"])
    .where("userId", "=", id);

  return {
    member: { id, ...profile, joinedAt: written(joined_at), signInEmail },
    formerIds,
    formerCards: await formerCardsOf(work, id),
    plan: await session.plans.get(planId),
    queue: queue.map(({ added_at, ...book }) => ({ ...book, addedAt: written(added_at) })),
    takenOffQueue: (await session.books.titles(member.droppedBooks)).map(({ title }) => title),
    loans: loans.map(({ lent_at, returned_at, loss, ...loan }) => ({
      ...loan,
      lentAt: written(lent_at),
      returnedAt: loss ? null : written(returned_at),
      ...(loss && { lostAt: written(returned_at), foundSince: loss === "found" }),
    })),
    holds: holds.map(({ title, picked, collect_by }) => ({ title, collectBy: picked ? collect_by : null })),
    notices: (await session.notices.list(id)).map(({ text, at }) => ({ text, at: written(at) })),
    unsentEmails: await unsentEmailsOf(db, id),
    signIns: await signIns.orderBy("createdAt").execute(),
    notifiedDevices: await pushDevicesOf(work, id),
    leftOnDevices: leftWork.map(({ reported_at, ...counts }) => ({
      ...counts,
      reportedAt: written(reported_at),
    })),
  };
}
