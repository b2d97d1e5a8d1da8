import { addDays, startOfDay } from "../../../../shared/library/calendar.ts";
import type { Notice } from "../../../../shared/library/notices.ts";
import { saga, type Work } from "../app.ts";
import { spokenDay } from "../notices/notice-store.ts";
import {
  ExpireHold,
  HoldCancelled,
  HoldDisplaced,
  HoldMerged,
  HoldPicked,
  HoldPlaced,
  HoldReleased,
  HoldUnpicked,
} from "./hold-messages.ts";

interface Held {
  memberId: string;
  bookId: string;
  /** The member has been told to come and collect it. */
  announced?: true;
}

const BEING_FETCHED = "is being set aside for you. You will be told when it is at the desk.";
const NOT_AT_THE_DESK = "is not at the desk after all.";
const BEING_REPLACED = `${NOT_AT_THE_DESK} You will be told when another copy has been fetched.`;

const byHold = ({ holdId }: { holdId: string }): string => holdId;
export const holdSubject = (bookId: string): string => `hold:${bookId}`;

/** `news` follows the book's title. */
async function tell({ session }: Work, held: Held, kind: Notice["kind"], news: string): Promise<void> {
  const [book] = await session.books.titles([held.bookId]);
  if (!book || !(await session.members.find(held.memberId))) return;
  const notice = { subject: holdSubject(held.bookId), kind, text: `“${book.title}” ${news}` };
  await session.notices.send(held.memberId, notice, { alwaysEmail: held.announced });
}

/** Taking the book off the queue releases the hold, which passes the copy on. */
async function giveUp(work: Work, held: Held, news: string): Promise<null> {
  (await work.session.members.find(held.memberId))?.removeFromQueue(held.bookId);
  await tell(work, held, "hold-ended", `${news}, so it has left your queue. You can add it again.`);
  return null;
}

/** The last day to collect a hold, and the moment when that ends. It has none until it is fetched. */
async function deadlineOf(
  { session }: Work,
  holdId: string,
): Promise<{ day: string; at: number } | undefined> {
  const [hold] = await session.holds.list([holdId]);
  if (!hold?.picked) return undefined;
  const { timeZone } = await session.settings.get();
  return { day: hold.collectBy, at: startOfDay(addDays(hold.collectBy, 1), timeZone) };
}

/** A hold's life, from the pick list until it is collected, given up or out of time. */
export const holdSaga = saga<Held>("Hold", (on) => [
  on.start(HoldPlaced, byHold, async ({ memberId, bookId }, context) => {
    const held = { memberId, bookId };
    await tell(context, held, "hold-placed", BEING_FETCHED);
    return held;
  }),

  on.next(HoldPicked, byHold, async ({ holdId }, held, context) => {
    const deadline = await deadlineOf(context, holdId);
    if (!deadline) return held;
    context.timeout(ExpireHold({ holdId }), { at: deadline.at });
    await tell(
      context,
      held,
      "hold-ready",
      `is waiting at the desk. Collect it by ${spokenDay(deadline.day)}.`,
    );
    return { ...held, announced: true };
  }),

  on.next(HoldUnpicked, byHold, async (_event, held, context) => {
    await tell(context, held, "hold-placed", BEING_REPLACED);
    return held;
  }),

  on.next(HoldDisplaced, byHold, async (_event, held, context) => {
    const { copies, notices } = context.session;
    if ((await copies.stock(held.bookId)).copies > 0)
      await tell(context, held, "hold-ended", "is not free after all. It keeps its place in your queue.");
    else if (held.announced) await tell(context, held, "hold-ended", NOT_AT_THE_DESK);
    // Everyone in the line is told that no copy is left, which is enough for one who was not coming for it.
    else await notices.withdraw(held.memberId, holdSubject(held.bookId));
    return null;
  }),

  on.next(HoldMerged, byHold, ({ memberId }, held) => (memberId === null ? null : { ...held, memberId })),

  on.next(HoldReleased, byHold, async (_event, held, { session }) => {
    await session.notices.withdraw(held.memberId, holdSubject(held.bookId));
    return null;
  }),

  on.next(HoldCancelled, byHold, (_event, held, context) =>
    giveUp(context, held, "could not be kept for you"),
  ),

  // An earlier version set this timeout when it placed the hold, so it may come early, or before the fetching.
  on.next(ExpireHold, byHold, async ({ holdId }, held, context) => {
    const deadline = await deadlineOf(context, holdId);
    if (deadline && deadline.at <= context.now) return giveUp(context, held, "was not collected in time");
    if (deadline) context.timeout(ExpireHold({ holdId }), { at: deadline.at });
    // This replaces that version's notice, whose day has now passed. An announced hold needs no news here:
    // it has no deadline only while another copy is being fetched, and its member has been told so.
    else if (!held.announced) await tell(context, held, "hold-placed", BEING_FETCHED);
    return held;
  }),
]);
