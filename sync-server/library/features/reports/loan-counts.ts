import { type Kysely, type SelectQueryBuilder, sql } from "kysely";
import { dayAt, startOfDay } from "../../../../shared/library/calendar.ts";
import type { Report } from "../../../../shared/library/reports.ts";
import type { Tables } from "../../database/tables.ts";
import { ERASED_MEMBER } from "../members/member.ts";
import { addMonths, monthsBetween, type Period } from "./periods.ts";

type Db = Kysely<Tables>;
type Span = Pick<Period, "start" | "end">;

/** The loans of one title or one member. */
export interface Tally {
  id: string;
  loans: number;
  lastLentAt: number;
}

interface Borrowers extends Pick<Report, "groups" | "loansWithNoGroup" | "loansOfErasedMembers"> {
  members: Tally[];
}

/** A longer period loses the empty months at its ends, of which "from 1900" would have a thousand. */
const MOST_MONTHS_IN_FULL = 24;

const COUNT = sql<number>`count(*)`.as("loans");
const LAST_LENT = sql<number>`max(lent_at)`.as("lastLentAt");

/** The rows of the loans export whose Lent day is in the span. Every figure counts these. */
function loansIn(db: Db, { start, end }: Span): SelectQueryBuilder<Tables, "loans", object> {
  return db
    .selectFrom("loans")
    .where("voided", "=", 0)
    .where("lent_at", ">=", start)
    .where("lent_at", "<", end);
}

/**
 * The same rows, for grouping. With `+ 0` SQLite passes over the index of times, whose rows it would have to fetch and
 * sort, and reads an index that has them in their groups already.
 */
function loansToGroup(db: Db, { start, end }: Span): SelectQueryBuilder<Tables, "loans", object> {
  const time = sql<number>`lent_at + 0`;
  return db.selectFrom("loans").where("voided", "=", 0).where(time, ">=", start).where(time, "<", end);
}

export async function firstLoanAt(db: Db, span: Span): Promise<number | undefined> {
  const first = await loansIn(db, span).select("lent_at").orderBy("lent_at").limit(1).executeTakeFirst();
  return first?.lent_at;
}

/** SQLite knows no time zones, so each month that has loans is counted between its two moments. */
export async function countByMonth(db: Db, period: Period): Promise<Report["months"]> {
  const { from, to, timeZone } = period;
  const counts = new Map<string, number>();
  let start = await firstLoanAt(db, period);
  while (start !== undefined) {
    const month = dayAt(start, timeZone).slice(0, 7);
    const end = Math.min(startOfDay(`${addMonths(month, 1)}-01`, timeZone), period.end);
    const { loans } = await loansIn(db, { start, end }).select(COUNT).executeTakeFirstOrThrow();
    counts.set(month, loans);
    start = await firstLoanAt(db, { start: Math.max(end, start + 1), end: period.end });
  }
  const months = monthsBetween(from, to) < MOST_MONTHS_IN_FULL ? [from, to] : [...counts.keys()];
  const [first, last] = [months[0], months.at(-1)];
  if (!first || !last) return [];
  return Array.from({ length: monthsBetween(first, last) + 1 }, (_, index) => {
    const month = addMonths(first.slice(0, 7), index);
    return { month, loans: counts.get(month) ?? 0 };
  });
}

/** Each list has the most loans first. A loan counts under the group that its member was in when it was made. */
export async function countByBorrower(db: Db, span: Span): Promise<Borrowers> {
  const rows = await loansToGroup(db, span)
    .select(["member_id as id", "group_name as group", COUNT, LAST_LENT])
    .groupBy(["member_id", "group_name"])
    .execute();
  const groups = new Map<string, number>();
  const members = new Map<string, Tally>();
  let loansOfErasedMembers = 0;
  for (const { id, group, loans, lastLentAt } of rows) {
    if (id === ERASED_MEMBER) {
      loansOfErasedMembers += loans;
      continue;
    }
    groups.set(group, (groups.get(group) ?? 0) + loans);
    const member = members.get(id) ?? { id, loans: 0, lastLentAt };
    members.set(id, { id, loans: member.loans + loans, lastLentAt: Math.max(member.lastLentAt, lastLentAt) });
  }
  const byName = new Intl.Collator("en", { numeric: true }).compare;
  return {
    groups: [...groups]
      .filter(([name]) => name !== "")
      .map(([name, loans]) => ({ name, loans }))
      .sort((a, b) => b.loans - a.loans || byName(a.name, b.name)),
    members: [...members.values()].sort(mostLoansFirst),
    loansWithNoGroup: groups.get("") ?? 0,
    loansOfErasedMembers,
  };
}

function mostLoansFirst(a: Tally, b: Tally): number {
  return b.loans - a.loans || b.lastLentAt - a.lastLentAt || (a.id < b.id ? -1 : 1);
}

interface BorrowedTitles {
  /** The most loans first, and among equals the one that was lent last. */
  first: Tally[];
  titles: number;
  loans: number;
}

/** Of the titles that are still in the catalogue. */
export async function countByTitle(db: Db, span: Span, most: number): Promise<BorrowedTitles> {
  const tallies = loansToGroup(db, span).select(["book_id", COUNT, LAST_LENT]).groupBy("book_id");
  const rows = await db
    .with("tallies", () => tallies)
    .with("kept", (db) =>
      db
        .selectFrom("tallies")
        .innerJoin("books", "books.id", "book_id")
        .select(["id", "loans", "lastLentAt"]),
    )
    .selectFrom("kept")
    .selectAll()
    .select(sql<number>`(select count(*) from kept)`.as("titles"))
    .select(sql<number>`(select cast(sum(loans) as bigint) from kept)`.as("allLoans"))
    .orderBy("loans", "desc")
    .orderBy("lastLentAt", "desc")
    .orderBy("id")
    .limit(most)
    .execute();
  return { first: rows, titles: rows[0]?.titles ?? 0, loans: rows[0]?.allLoans ?? 0 };
}

/** In order of title. */
export function titlesNotLent(db: Db, span: Span): SelectQueryBuilder<Tables, "books", object> {
  const itsLoans = loansIn(db, span).select("book_id").where("book_id", "=", sql.ref<string>("books.id"));
  return db
    .selectFrom("books")
    .where((eb) => eb.not(eb.exists(itsLoans)))
    .orderBy("title_key")
    .orderBy("number");
}
