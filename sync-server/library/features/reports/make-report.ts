import type { Kysely } from "kysely";
import { dayAt } from "../../../../shared/library/calendar.ts";
import type { Days, Preset, Report } from "../../../../shared/library/reports.ts";
import type { Tables } from "../../database/tables.ts";
import { BOOK_COLUMNS, toBook } from "../catalogue/book-rows.ts";
import { readSettings } from "../settings/read-settings.ts";
import { countByBorrower, countByMonth, countByTitle, firstLoanAt, titlesNotLent } from "./loan-counts.ts";
import { daysOf, type Period, periodOf } from "./periods.ts";

const ROWS_SHOWN = 10;
/** Enough for the classes of a school. */
const GROUPS_SHOWN = 40;

type Db = Kysely<Tables>;

async function findPeriod(db: Db, chosen: Preset | Days, now: number): Promise<Period> {
  const { timeZone } = await readSettings(db);
  if (typeof chosen !== "string") return periodOf(chosen, timeZone);
  const first = (await firstLoanAt(db, { start: Number.MIN_SAFE_INTEGER, end: now })) ?? now;
  return periodOf(daysOf(chosen, dayAt(now, timeZone), dayAt(first, timeZone)), timeZone);
}

export async function makeReport(db: Db, chosen: Preset | Days, now: number): Promise<Report> {
  const period = await findPeriod(db, chosen, now);
  const months = await countByMonth(db, period);
  const loans = months.reduce((sum, month) => sum + month.loans, 0);
  const { groups, members, ...unnamed } = await countByBorrower(db, period);
  const borrowed = await countByTitle(db, period, ROWS_SHOWN);
  const books = db.selectFrom("books");
  const { titles } = await books
    .select((eb) => eb.fn.countAll<number>().as("titles"))
    .executeTakeFirstOrThrow();

  const mostBorrowed: Report["mostBorrowed"] = [];
  for (const { id, loans } of borrowed.first) {
    const book = await books.select(BOOK_COLUMNS).where("id", "=", id).executeTakeFirstOrThrow();
    mostBorrowed.push({ ...toBook(book), loans });
  }
  // With no more than there are, the search ends at the last of them.
  const mostNotLent = Math.min(ROWS_SHOWN, titles - borrowed.titles);
  const notLent = await titlesNotLent(db, period).select(BOOK_COLUMNS).limit(mostNotLent).execute();

  return {
    from: period.from,
    to: period.to,
    countedAt: now,
    loans,
    months,
    groups: groups.slice(0, GROUPS_SHOWN),
    mostBorrowed,
    neverBorrowed: notLent.map(toBook),
    mostActive: members.slice(0, ROWS_SHOWN).map(({ id, loans }) => ({ id, loans })),
    titles,
    titlesBorrowed: borrowed.titles,
    activeMembers: members.length,
    loansOfRemovedTitles: loans - borrowed.loans,
    ...unnamed,
  };
}
