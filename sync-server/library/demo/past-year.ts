import { addDays, dayAt } from "../../../shared/library/calendar.ts";
import { dueDay } from "../../../shared/library/due-days.ts";
import { DAY_MS } from "../../../shared/library/durations.ts";
import type { Settings } from "../../../shared/library/settings.ts";
import { chunksOf } from "../database/chunks.ts";
import type { LoanRow } from "../database/rows/lending.ts";
import type { Work } from "../features/app.ts";
import { DEMO_TITLES } from "./demo-titles.ts";
import type { Reader } from "./readers.ts";

const YEAR_DAYS = 365;

/** The chance that a reader with no book borrows one on a given day, by month: a school's terms and holidays. */
const EAGERNESS = [0.2, 0.16, 0.25, 0.08, 0.16, 0.1, 0.04, 0.015, 0.3, 0.25, 0.2, 0.07];

/** Numbers from 0 to 1 that are the same in every demo. */
function seededRandom(): () => number {
  let state = 20_031;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}

/** A year of loans that have all come back. No copy is in two places at once. */
function pastLoans(readers: readonly Reader[], now: number, rules: Settings): LoanRow[] {
  const random = seededRandom();
  const today = dayAt(now, rules.timeZone);
  // How many days ago each copy, or each reader, became free for another loan.
  const freeFrom = new Map<string, number>();
  // For each title that is out today, how many days ago it was lent.
  const lentNow = new Map(readers.flatMap(({ atHome = {} }) => Object.entries(atHome)));
  const isFree = (key: string, daysAgo: number): boolean => daysAgo <= (freeFrom.get(key) ?? YEAR_DAYS);
  const loans: LoanRow[] = [];

  for (let daysAgo = YEAR_DAYS; daysAgo > 0; daysAgo--) {
    const eagerness = EAGERNESS[Number(addDays(today, -daysAgo).slice(5, 7)) - 1] ?? 0;
    for (const { id, likes, group = "" } of readers) {
      if (!likes || !isFree(id, daysAgo) || random() > eagerness) continue;
      const liked = DEMO_TITLES.filter(({ shelf }) => likes.includes(shelf));
      // Squared, so that some titles are favourites and others are never borrowed.
      const title = liked[Math.floor(random() ** 2 * liked.length)];
      const barcode = title?.barcodes.find((copy) => isFree(copy, daysAgo));
      const backDaysAgo = Math.max(0.5, daysAgo - 3 - Math.floor(random() * 12));
      if (!title || !barcode || backDaysAgo <= (lentNow.get(title.id) ?? 0)) continue;
      freeFrom.set(barcode, backDaysAgo - 1).set(id, backDaysAgo);
      const lentAt = now - daysAgo * DAY_MS;
      loans.push({
        id: `demo-past-${loans.length + 1}`,
        barcode,
        book_id: title.id,
        member_id: id,
        lent_at: lentAt,
        due_on: dueDay(lentAt, rules),
        renewals: 0,
        returned_at: now - backDaysAgo * DAY_MS,
        group_name: group,
        moved_from: null,
        loss: null,
        voided: 0,
        client: "demo",
      });
    }
  }
  return loans;
}

/** Gives the reports a year to show. It writes in bulk, since lending each book would slow the demo's start. */
export async function addPastYear({ db, now, session }: Work, readers: readonly Reader[]): Promise<void> {
  for (const loans of chunksOf(pastLoans(readers, now, await session.settings.get()))) {
    await db.insertInto("loans").values(loans).execute();
    const returns = loans.map(({ barcode, returned_at, client }) => ({
      barcode,
      returned_at: returned_at ?? now,
      client,
    }));
    await db.insertInto("returns").values(returns).execute();
  }
  const borrowers = readers.filter(({ likes }) => likes).map(({ id }) => id);
  await db
    .updateTable("members")
    .set({ joined_at: now - YEAR_DAYS * DAY_MS })
    .where("id", "in", borrowers)
    .execute();
}
