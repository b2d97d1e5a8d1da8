import { dayAt } from "../../../../shared/library/calendar.ts";
import { nextOpenDay } from "../../../../shared/library/due-days.ts";
import type { Settings } from "../../../../shared/library/settings.ts";
import { chunksOf } from "../../database/chunks.ts";
import type { Work } from "../app.ts";
import { HoldPicked } from "../holds/hold-messages.ts";
import { afterClosedDaysChange } from "../loans/due-columns.ts";
import { loanSubject, scheduleReminders, tellOfEarlierDay } from "../loans/reminders.ts";

async function moveLoans(work: Work, settings: Settings): Promise<void> {
  const { db, now, refresh, session } = work;
  const today = dayAt(now, settings.timeZone);
  const open = db.selectFrom("loans").where("returned_at", "is", null);
  // However many loans there are, they share a few due days.
  const days = await open.select(["due_on", "moved_from"]).distinct().execute();
  const moves = [];
  for (const before of days) {
    const after = afterClosedDaysChange(before, today, settings);
    if (after.due_on === before.due_on) continue;
    const loans = await open
      .select(["id", "member_id", "book_id"])
      .where("due_on", "=", before.due_on)
      .where("moved_from", before.moved_from === null ? "is" : "=", before.moved_from)
      .execute();
    moves.push({ loans, after, isEarlier: after.due_on < before.due_on });
  }

  for (const { loans, after, isEarlier } of moves) {
    for (const ids of chunksOf(loans.map(({ id }) => id))) {
      await db.updateTable("loans").set(after).where("id", "in", ids).execute();
    }
    for (const { id, member_id, book_id } of loans) {
      if (book_id) session.availability.recount(book_id);
      if (isEarlier) await tellOfEarlierDay(work, id, after.due_on);
      else await session.notices.withdraw(member_id, loanSubject(id));
      scheduleReminders(work, { id, due_on: after.due_on }, settings);
      refresh({ user: member_id });
    }
  }
}

async function moveHolds({ db, raise, refresh }: Work, settings: Settings): Promise<void> {
  const waiting = db.selectFrom("holds").select(["id", "member_id", "collect_by"]).where("picked", "=", 1);
  for (const hold of await waiting.execute()) {
    const collect_by = nextOpenDay(hold.collect_by, settings);
    if (collect_by === hold.collect_by) continue;
    await db.updateTable("holds").set({ collect_by }).where("id", "=", hold.id).execute();
    // The hold's saga then tells the member the new day, and waits for it.
    raise(HoldPicked({ holdId: hold.id }));
    refresh({ user: hold.member_id });
  }
}

/** Keeps due days, and the last days to collect holds, off the days that are now closed. */
export async function moveDeadlines(work: Work): Promise<void> {
  const settings = await work.session.settings.get();
  await moveLoans(work, settings);
  await moveHolds(work, settings);
}
