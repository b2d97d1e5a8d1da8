import { text } from "node:stream/consumers";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { reportPath } from "../../../shared/library/export/report-lists.ts";
import * as m from "../../../shared/library/messages.ts";
import { exportCsv, writeCsv } from "../../../sync-server/library/export/export-csv.ts";
import { reportSheet } from "../../../sync-server/library/export/report-sheets.ts";
import { addTitles } from "../../../sync-server/library/features/catalogue/add-titles.ts";
import { editMember, eraseMember } from "../../../sync-server/library/features/members/membership.ts";
import { mergeMembers } from "../../../sync-server/library/features/members/merge.ts";
import { personalData } from "../../../sync-server/library/features/members/personal-data.ts";
import { makeReport } from "../../../sync-server/library/features/reports/make-report.ts";
import { daysOf, periodOf } from "../../../sync-server/library/features/reports/periods.ts";
import { freshDatabase, onEachDatabase } from "../../support/database.ts";
import { openNode } from "./http-library.ts";
import { MINUTE, RULES, startLibrary } from "./test-library.ts";

const rowsOf = async (file) => parse(await text(file), { bom: true, columns: true });
const tally = (rows, keyOf) =>
  Object.fromEntries(
    rows.map(keyOf).map((key, _, keys) => [key, keys.filter((each) => each === key).length]),
  );
const loansBy = (rows, column) =>
  Object.fromEntries(rows.map((row) => [row[column], Number(row.Loans)]).filter(([, loans]) => loans));

async function start(database = { open: async () => undefined }) {
  const library = await startLibrary(database);
  const { db, server } = library.bus;
  const change = (id, work) => server.transact(async (all) => work(all, await all.session.members.get(id)));
  return {
    ...library,
    change,
    moveTo: (id, group) => change(id, (work, member) => editMember(work, member, { group })),
    /** Each comes back a minute later. Its id is its time. */
    lent: (time, barcode, memberId) =>
      server.transact(async ({ session: { desk } }) => {
        const at = Date.parse(time);
        await desk.checkOut({ loanId: time, barcode, memberId, dueOn: "2031-04-01" }, { at, client: time });
        await desk.checkIn(barcode, time, { at: at + MINUTE, client: time });
      }),
    csv: (list, days) => rowsOf(writeCsv(db, reportSheet(list, periodOf(days, RULES.timeZone)))),
  };
}

onEachDatabase((fresh) => {
  test("a school year's figures, on screen and as CSV, equal a count of the loans export", async () => {
    const { bus, deviceOf, change, moveTo, lent, csv } = await start(await fresh());
    await moveTo("ann", "4A");
    await moveTo("cat", "Cat's family");
    // Midnight in Auckland is 11:00 in UTC in summer, and 12:00 in winter.
    await lent("2030-05-31T11:59:59.999Z", "DRACULA", "ann");
    await lent("2030-05-31T12:00:00.000Z", "EMMA", "ann");
    await lent("2030-12-31T10:59:59.999Z", "EMMA", "cat");
    await moveTo("ann", "=5A");
    await lent("2030-12-31T11:00:00.000Z", "WALDEN", "ann");
    await lent("2031-01-10T00:00:00.000Z", "NO-SUCH-COPY", "ben");
    await lent("2031-01-11T00:00:00.000Z", "CARMILLA", "ben");
    await lent("2031-02-28T10:59:59.999Z", "A", "ann");
    await lent("2031-02-28T11:00:00.000Z", "B", "ann");
    await bus.server.transact(async ({ session }) => {
      await session.loans.markVoid("2031-01-11T00:00:00.000Z");
      await session.books.remove("walden");
      await session.books.edit("a", { title: "Emma" });
    });
    await change("cat", eraseMember);

    const days = { from: "2030-06-01", to: "2031-02-28" };
    const report = await (await deviceOf("lib")).read(m.LoanReport({ period: days }));
    expect(report).toMatchObject({
      loans: 5,
      groups: [
        { name: "=5A", loans: 2 },
        { name: "4A", loans: 1 },
      ],
      loansWithNoGroup: 1,
      loansOfErasedMembers: 1,
      mostBorrowed: [
        { id: "emma", title: "Emma", loans: 2 },
        { id: "a", title: "Emma", loans: 1 },
      ],
      loansOfRemovedTitles: 2,
      mostActive: [
        { id: "ann", loans: 3 },
        { id: "ben", loans: 1 },
      ],
      activeMembers: 2,
      titles: 11,
      titlesBorrowed: 2,
    });
    expect(report.months.map(({ loans }) => loans)).toEqual([1, 0, 0, 0, 0, 0, 1, 2, 1]);
    expect(report.neverBorrowed.map(({ id }) => id)).toEqual([
      "carmilla",
      "dracula",
      "persuasion",
      ..."bcdefg",
    ]);

    const all = await rowsOf(exportCsv(bus.db, "loans"));
    expect(JSON.stringify(all)).not.toContain("family");
    const loans = all.filter(({ Lent }) => Lent >= days.from && Lent <= days.to);
    const GROUP = "Group (when lent)";
    expect(loansBy(await csv("months", days), "Month")).toEqual(
      tally(loans, ({ Lent }) => `${Lent.slice(0, 7)}-01`),
    );
    expect(loansBy(await csv("groups", days), GROUP)).toEqual(
      tally(loans, (loan) => (loan.Card ? loan[GROUP] || "No group" : "Erased members")),
    );
    expect((await csv("groups", days))[0][GROUP]).toBe("'=5A");
    expect(loansBy(await csv("most-borrowed", days), "Title ID")).toEqual(
      tally(loans, (loan) => loan["Title ID"]),
    );
    expect(loansBy(await csv("active-members", days), "Card")).toEqual(tally(loans, ({ Card }) => Card));
    expect((await csv("never-borrowed", days)).slice(0, 2)).toMatchObject([
      { Title: "Carmilla", "Last lent": "" },
      { Title: "Dracula", "Last lent": "2030-05-31" },
    ]);
  });

  test("the files hold whole lists, past the rows of the screen and of a page", async () => {
    const { bus, lent, csv } = await start(await fresh());
    const titles = Array.from({ length: 520 }, (_, at) => ({
      title: "Poems",
      author: "",
      barcodes: [`P${at}`],
    }));
    await bus.server.transact((work) => addTitles(work, titles));
    for (let at = 0; at < 12; at++) await lent(`2031-02-${10 + at}`, `P${at}`, "ann");

    const days = { from: "0001-01-01", to: "9999-12-31" };
    const report = await makeReport(bus.db, days, bus.now());
    expect(report).toMatchObject({ months: [{ month: "2031-02", loans: 12 }], titlesBorrowed: 12 });
    const [borrowed, never] = [await csv("most-borrowed", days), await csv("never-borrowed", days)];
    const ids = (rows) => rows.map((row) => row.id ?? row["Title ID"]);
    expect([ids(report.mostBorrowed), ids(report.neverBorrowed)]).toEqual([
      ids(borrowed).slice(0, 10),
      ids(never).slice(0, 10),
    ]);
    expect([borrowed.length, never.length, new Set(ids([...borrowed, ...never])).size]).toEqual([
      12, 520, 532,
    ]);
  });
});

test("a merged member's loans keep their groups, which their exported data shows", async () => {
  const { bus, change, moveTo, lent } = await start();
  await moveTo("ben", "4A");
  await lent("2031-01-10", "EMMA", "ben");
  await moveTo("ann", "5A");
  await lent("2031-02-10", "EMMA", "ann");
  const { id } = await change("ann", async (work, ann) =>
    mergeMembers(work, ann, await work.session.members.get("ben")),
  );
  expect(await makeReport(bus.db, "all", bus.now())).toMatchObject({
    from: "2031-01-10",
    to: "2031-03-03",
    groups: [{ name: "4A" }, { name: "5A" }],
    mostActive: [{ id, loans: 2 }],
  });
  expect((await change(id, personalData)).loans).toMatchObject([{ group: "4A" }, { group: "5A" }]);
});

test("check-outs do not have an open report counted again, its reader's own included, until they ask", async () => {
  const { bus, deviceOf, lend } = await start();
  const [reader, desk] = [await deviceOf("lib"), await deviceOf("lib")];
  const shown = () => reader.read(m.LoanReport({ period: "this-month" }));
  const first = await shown();
  expect(first).toMatchObject({ loans: 0, months: [{ month: "2031-03", loans: 0 }] });
  await desk.run(lend("EMMA", "ann"));
  await reader.run(lend("WALDEN", "ben"));
  expect(await shown()).toEqual(first);

  await reader.run(m.RecountReports());
  const second = await shown();
  expect(second.loans).toBe(2);
  reader.goOffline();
  await bus.advance(60 * MINUTE);
  expect(await shown()).toEqual(second);
});

test.each([
  ["last-12-months", "2031-04-01", "2032-03-31"],
  ["this-month", "2032-03-01", "2032-03-31"],
  ["last-month", "2032-02-01", "2032-02-29"],
  ["this-year", "2032-01-01", "2032-03-31"],
  ["last-year", "2031-01-01", "2031-12-31"],
  ["all", "2032-03-31", "2032-03-31"],
])("on 31 March of a leap year, %s is from %s to %s", (preset, from, to) => {
  expect(daysOf(preset, "2032-03-31")).toEqual({ from, to });
});

test("a bad period is told why", async () => {
  const librarian = await (await openNode(await freshDatabase("SQLite"))).demoUser("librarian");
  const reasonFor = async (query) =>
    (await librarian.request(reportPath("months") + query)).body.error.reason;
  expect(await reasonFor("")).toMatch(/Give two days/);
  expect(await reasonFor("?from=2031-02-30&to=2031-03-01")).toMatch(/Give two days/);
  expect(await reasonFor("?from=2031-03-02&to=2031-03-01")).toMatch(/before the first/);
  const backwards = m.LoanReport({ period: { from: "2031-03-02", to: "2031-03-01" } });
  expect(await librarian.ask(backwards)).toMatchObject({ code: "period" });
});
