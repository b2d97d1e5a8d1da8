import ISBN from "isbn3";
import type { Kysely } from "kysely";
import { dayAt } from "../../../shared/library/calendar.ts";
import { COPY_STATES, type CopyState } from "../../../shared/library/copies.ts";
import type { ExportKind } from "../../../shared/library/export/exports.ts";
import type { Tables } from "../database/tables.ts";
import { toProfile } from "../features/members/member-rows.ts";
import { readSettings } from "../features/settings/read-settings.ts";
import { ID_COLUMN, joinList, TITLE_ID_COLUMN } from "./cell-text.ts";
import { type ExportedCopy, PAGE_ROWS, paged, titlePages } from "./paging.ts";

export type Cell = string | number | null | undefined;

export interface Sheet {
  header: string[];
  pages(db: Kysely<Tables>): AsyncIterable<Cell[][]>;
}

export function yearCell(year: number | null | undefined): Cell {
  return year && year < 0 ? `${-year} BC` : year;
}

/** Each of these columns lists the barcodes of a title's copies that are in that state. */
const STATE_COLUMNS: Record<CopyState, string> = {
  lost: "Lost",
  damaged: "Damaged",
  repair: "In repair",
  withdrawn: "Withdrawn",
};

function barcodesOf(copies: ExportedCopy[]): string {
  return joinList(copies.map(({ barcode }) => barcode));
}

const catalogue: Sheet = {
  header: [
    "Title",
    "Author",
    "Year",
    "ISBN",
    "Subjects",
    "Publisher",
    "Shelf",
    "Copies",
    "Barcodes",
    ID_COLUMN,
    "Description",
    ...COPY_STATES.map((state) => STATE_COLUMNS[state]),
    "State notes",
  ],
  async *pages(db) {
    for await (const titles of titlePages(db)) {
      yield titles.map(
        ({ id, title, author, year, isbn, subjects = [], publisher, shelf, description, copies }) => [
          title,
          author,
          yearCell(year),
          // With hyphens a spreadsheet does not take it for a number, and round it.
          isbn && (ISBN.asIsbn13(isbn, true) ?? isbn),
          joinList(subjects),
          publisher,
          shelf,
          copies.length,
          barcodesOf(copies),
          id,
          description,
          ...COPY_STATES.map((state) => barcodesOf(copies.filter((copy) => copy.state === state))),
          joinList(
            copies.flatMap(({ barcode, state, note }) => (state && note ? `${barcode}: ${note}` : [])),
          ),
        ],
      );
    }
  },
};

const members: Sheet = {
  header: [
    "Name",
    "Card",
    "Email",
    "Role",
    "Plan",
    "Street",
    "City",
    "Postcode",
    "Country",
    "Joined",
    "Group",
    "Phone",
    "Note",
    "Expires",
    "Suspended",
  ],
  async *pages(db) {
    const { timeZone } = await readSettings(db);
    const plans = new Map(
      (await db.selectFrom("plans").selectAll().execute()).map(({ id, name }) => [id, name]),
    );
    const all = db.selectFrom("members").selectAll().orderBy("card").limit(PAGE_ROWS);
    for await (const rows of paged<Tables["members"]>((last) =>
      all.where("card", ">", last?.card ?? "").execute(),
    )) {
      yield rows.map((row) => {
        const { name, card, email, role, planId, address, group, phone, note, expiresOn, suspended } =
          toProfile(row);
        const place = [address?.street, address?.city, address?.postcode, address?.country];
        const standing = [
          dayAt(row.joined_at, timeZone),
          group,
          phone,
          note,
          expiresOn,
          suspended ? "yes" : "no",
        ];
        return [name, card, email, role, plans.get(planId), ...place, ...standing];
      });
    }
  },
};

const loans: Sheet = {
  header: [
    "Title",
    "Author",
    "Barcode",
    "Member",
    "Card",
    "Lent",
    "Due",
    "Returned",
    "Renewals",
    "Group (when lent)",
    TITLE_ID_COLUMN,
    "Lost",
    "Found since",
  ],
  async *pages(db) {
    const { timeZone } = await readSettings(db);
    const all = db
      .selectFrom("loans")
      .leftJoin("books", "books.id", "loans.book_id")
      .leftJoin("members", "members.id", "loans.member_id")
      .selectAll("loans")
      .select(["books.id as titleId", "books.title", "books.author", "members.name", "members.card"])
      .where("loans.voided", "=", 0)
      .orderBy("loans.lent_at")
      .orderBy("loans.id")
      .limit(PAGE_ROWS);
    type Loan = Awaited<ReturnType<typeof all.execute>>[number];
    const after = (last: Loan | undefined): Promise<Loan[]> => {
      const later =
        last &&
        all.where((eb) => eb(eb.refTuple("loans.lent_at", "loans.id"), ">", eb.tuple(last.lent_at, last.id)));
      return (later ?? all).execute();
    };
    for await (const rows of paged(after)) {
      yield rows.map((loan) => {
        const { title, author, barcode, name, card, lent_at, due_on, returned_at, renewals, loss } = loan;
        const ended = returned_at === null ? null : dayAt(returned_at, timeZone);
        const days = [dayAt(lent_at, timeZone), due_on, loss ? null : ended];
        const lost = loss ? [ended, loss === "found" ? "yes" : "no"] : [null, null];
        return [
          title,
          author,
          barcode,
          name,
          card,
          ...days,
          renewals,
          loan.group_name,
          loan.titleId,
          ...lost,
        ];
      });
    }
  },
};

export const SHEETS: Record<ExportKind, Sheet> = { catalogue, members, loans };
