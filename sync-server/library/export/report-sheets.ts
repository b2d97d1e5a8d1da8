import { type Kysely, sql } from "kysely";
import { dayAt } from "../../../shared/library/calendar.ts";
import { REPORT_LABELS, type ReportList } from "../../../shared/library/export/report-lists.ts";
import { chunksOf } from "../database/chunks.ts";
import type { Tables } from "../database/tables.ts";
import {
  countByBorrower,
  countByMonth,
  countByTitle,
  titlesNotLent,
} from "../features/reports/loan-counts.ts";
import type { Period } from "../features/reports/periods.ts";
import { TITLE_ID_COLUMN } from "./cell-text.ts";
import { PAGE_ROWS, paged } from "./paging.ts";
import { type Cell, type Sheet, yearCell } from "./sheets.ts";

type Db = Kysely<Tables>;

const TITLE_HEADER = ["Title", "Author", "Year", "Shelf"];
const TITLE_COLUMNS = ["books.id", "title", "author", "year", "shelf"] as const;

/** Makes the Loans column add up to the period's loans. */
function remainder(label: string, loans: number): Cell[][] {
  return loans > 0 ? [[label, loans]] : [];
}

async function* months(db: Db, period: Period): AsyncIterable<Cell[][]> {
  // A spreadsheet takes the first day of the month for a date in any country, and "2031-04" for one only in some.
  yield (await countByMonth(db, period)).map(({ month, loans }) => [`${month}-01`, loans]);
}

async function* groups(db: Db, period: Period): AsyncIterable<Cell[][]> {
  const counts = await countByBorrower(db, period);
  yield counts.groups.map(({ name, loans }) => [name, loans]);
  yield remainder(REPORT_LABELS.noGroup, counts.loansWithNoGroup);
  yield remainder(REPORT_LABELS.erasedMembers, counts.loansOfErasedMembers);
}

async function* mostBorrowed(db: Db, period: Period): AsyncIterable<Cell[][]> {
  let unlisted = (await countByMonth(db, period)).reduce((sum, { loans }) => sum + loans, 0);
  for (const tallies of chunksOf((await countByTitle(db, period, Number.MAX_SAFE_INTEGER)).first)) {
    const ids = tallies.map(({ id }) => id);
    const rows = await db.selectFrom("books").select(TITLE_COLUMNS).where("id", "in", ids).execute();
    const books = new Map(rows.map((book) => [book.id, book]));
    yield tallies.flatMap(({ id, loans }) => {
      const book = books.get(id);
      if (!book) return [];
      unlisted -= loans;
      return [[book.title, book.author, yearCell(book.year), book.shelf, loans, id]];
    });
  }
  if (unlisted > 0) yield [[REPORT_LABELS.removedTitles, "", "", "", unlisted, ""]];
}

async function* neverBorrowed(db: Db, period: Period): AsyncIterable<Cell[][]> {
  const lastLent = sql<
    number | null
  >`(select max(lent_at) from loans where book_id = books.id and voided = 0)`;
  const all = titlesNotLent(db, period)
    .select([...TITLE_COLUMNS, "title_key", "number", lastLent.as("lastLentAt")])
    .limit(PAGE_ROWS);
  type Row = Awaited<ReturnType<typeof all.execute>>[number];
  const after = (last: Row | undefined): Promise<Row[]> => {
    const later =
      last &&
      all.where((eb) => eb(eb.refTuple("title_key", "number"), ">", eb.tuple(last.title_key, last.number)));
    return (later ?? all).execute();
  };
  for await (const rows of paged(after)) {
    yield rows.map(({ id, title, author, year, shelf, lastLentAt }) => {
      const lastLentOn = lastLentAt === null ? null : dayAt(lastLentAt, period.timeZone);
      return [title, author, yearCell(year), shelf, lastLentOn, id];
    });
  }
}

async function* activeMembers(db: Db, period: Period): AsyncIterable<Cell[][]> {
  const counts = await countByBorrower(db, period);
  let unlisted = counts.loansOfErasedMembers;
  const all = db.selectFrom("members").select(["id", "name", "card", "group_name"]);
  for (const tallies of chunksOf(counts.members)) {
    const ids = tallies.map(({ id }) => id);
    const members = new Map((await all.where("id", "in", ids).execute()).map((row) => [row.id, row]));
    yield tallies.flatMap(({ id, loans }) => {
      const member = members.get(id);
      if (!member) unlisted += loans;
      return member ? [[member.name, member.card, member.group_name, loans]] : [];
    });
  }
  if (unlisted > 0) yield [[REPORT_LABELS.erasedMembers, "", "", unlisted]];
}

const LISTS: Record<ReportList, [header: string[], pages: typeof months]> = {
  months: [["Month", "Loans"], months],
  groups: [["Group (when lent)", "Loans"], groups],
  "most-borrowed": [[...TITLE_HEADER, "Loans", TITLE_ID_COLUMN], mostBorrowed],
  "never-borrowed": [[...TITLE_HEADER, "Last lent", TITLE_ID_COLUMN], neverBorrowed],
  "active-members": [["Member", "Card", "Group (now)", "Loans"], activeMembers],
};

export function reportSheet(list: ReportList, period: Period): Sheet {
  const [header, pages] = LISTS[list];
  return { header, pages: (db) => pages(db, period) };
}
