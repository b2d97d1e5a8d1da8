import { expect, test } from "vitest";
import { editMember } from "../../../sync-server/library/features/members/membership.ts";
import { onEachDatabase } from "../../support/database.ts";
import { emptyLibrary, reasons } from "./empty-library.ts";

const BOOKS = `Title,Author,Barcodes
Emma,Jane Austen,E1;E2;E3
Poems,John Keats,0071
Poems,John Donne,D1`;
const PUPILS = "Name,Card,Class\nAnn Example,P1,3B\nAnn Example,P2,4A\nBob Sample,P3,3B";

async function school(database) {
  const library = await emptyLibrary(database);
  await library.import("catalogue", BOOKS);
  await library.import("members", PUPILS);
  return library;
}

onEachDatabase((fresh) => {
  test("loans keep their days, and importing them again lends nothing, not even a book that has come back", async () => {
    const library = await school(await fresh());
    const file =
      "barcode,cardnumber,issuedate,date_due,renewals\ne1,P1,2020-01-02 10:00:00,2020-01-23 23:59:00,2\n71,p3,2020-01-05,,";
    const added = { rows: 2, added: 2, duplicates: 0, rejected: [], warnings: [] };
    expect(await library.import("loans", file, { dryRun: true })).toEqual(added);
    expect(await library.openLoans()).toEqual([]);
    expect(await library.import("loans", file)).toEqual(added);
    expect(await library.openLoans()).toEqual(["0071 P3 2020-01-26", "E1 P1 2020-01-23"]);
    expect(await library.export("loans")).toContain(
      "Emma,Jane Austen,E1,Ann Example,P1,2020-01-02,2020-01-23,,2",
    );

    await library.checkIn("E1");
    expect(await library.import("loans", file)).toEqual({ ...added, added: 0, duplicates: 2 });
    expect(await library.openLoans()).toEqual(["0071 P3 2020-01-26"]);
    expect(await library.db.selectFrom("conflicts").selectAll().execute()).toEqual([]);

    const other = await school(await fresh());
    expect(await other.import("loans", await library.export("loans"))).toMatchObject({
      added: 1,
      rejected: [{ line: 2 }],
    });
    expect(await other.openLoans()).toEqual(await library.openLoans());
  });

  test("a row with no barcode takes a copy that is in circulation before a lost one", async () => {
    const library = await school(await fresh());
    await library.import("catalogue", "Title,Barcodes,Lost\nKim,K1;K2,K1");
    await library.import("loans", "Title,Card,Due\nKim,P1,2999-01-01");
    expect(await library.openLoans()).toEqual(["K2 P1 2999-01-01"]);
  });

  test("a loan with no due day gets its plan's period, and none is due on a closed day", async () => {
    const library = await school(await fresh());
    await library.server.transact(async ({ session }) => {
      await session.plans.save({ ...(await session.plans.get("standard")), loanDays: 7 });
      await session.settings.change({ closedWeekdays: [0] });
    });
    const file = "Barcode,Card,Issued,Due\nE1,P1,2020-01-05,\nE2,P3,2020-01-05,2020-01-26";
    expect((await library.import("loans", file)).warnings).toEqual([
      { line: 3, reason: "The library is closed on 2020-01-26, so the book is due on 2020-01-27." },
    ]);
    expect(await library.openLoans()).toEqual(["E1 P1 2020-01-13", "E2 P3 2020-01-27"]);
  });

  test("a card that has been replaced since the list was made still finds its member", async () => {
    const library = await school(await fresh());
    const [{ id }] = await library.members();
    await library.server.transact(async (work) =>
      editMember(work, await work.session.members.get(id), { card: "NEW" }),
    );
    await library.import("loans", "Barcode,Card,Name,Due\nE1,P1,Ann Example,2999-01-01");
    expect(await library.openLoans()).toEqual(["E1 NEW 2999-01-01"]);
  });

  test("a list with titles and names alone takes a copy for each row", async () => {
    const library = await school(await fresh());
    const file = `Title,Author,Pupil,Class,Due
Emma,,Bob Sample,,2999-01-01
EMMA,Austen,"Sample, Bob",,2999-01-01
Emma,,Ann Example,4A,2999-01-02
Emma,,Ann Example,3B,2999-01-02
Poems,Donne,P1,,2999-01-03
Poems,,Bob Sample,,2999-01-03
Poems,Keats,Ann Example,,2999-01-03`;
    const report = await library.import("loans", file);
    const lent = ["D1 P1 2999-01-03", "E1 P3 2999-01-01", "E2 P3 2999-01-01", "E3 P2 2999-01-02"];
    expect(await library.openLoans()).toEqual(lent);
    expect(reasons(report.rejected)).toEqual([
      '5: Every copy of "Emma" is on loan to someone else.',
      '7: The catalogue has 2 books that match "Poems". Give the author or the barcode.',
      '8: 2 members are called "Ann Example" (P1, P2). Give the card number.',
    ]);
    expect(await library.import("loans", file)).toEqual({ ...report, added: 0, duplicates: 4 });
    expect(await library.openLoans()).toEqual(lent);
  });

  test("no row takes a lost copy, and a damaged one is lent only by its barcode, and stays damaged", async () => {
    const library = await school(await fresh());
    await library.import("catalogue", "Title,Barcodes,Lost,Damaged\nKim,K1;K2;K3,K1,K2");
    await library.server.transact(async ({ session, now }) => {
      for (const state of ["lost", null]) await session.copies.setState({ barcode: "D1", state }, now);
    });
    const { rejected, warnings } = await library.import(
      "loans",
      `Title,Barcode,Card,Issued
Kim,,P1,2020-01-05
Kim,,P2,2020-01-05
,K1,P2,2020-01-05
,K2,P3,2020-01-05
,D1,P3,2020-01-05`,
    );
    expect(reasons(rejected)).toEqual([
      '3: Every copy of "Kim" is on loan to someone else, or out of circulation.',
      "4: The copy K1 is marked as lost. If it is not, put it back in circulation first.",
      expect.stringMatching(/^6: The copy D1 was marked as lost here on .*, so this loan is over/),
    ]);
    expect(reasons(warnings)).toEqual([
      "5: The copy K2 is out of circulation, and stays so when it comes back.",
    ]);
    expect(await library.openLoans()).toEqual(["K2 P3 2020-01-26", "K3 P1 2020-01-26"]);
    const marked = library.db.selectFrom("copies").select("state").where("state", "is not", null);
    expect(await marked.orderBy("barcode").execute()).toEqual([{ state: "lost" }, { state: "damaged" }]);
  });

  test("a row that the library cannot place is rejected with the cause, and ends no other loan", async () => {
    const library = await school(await fresh());
    await library.import("loans", "Barcode,Card,Due\nE1,P1,2999-01-01");
    await library.checkIn("E3");
    const report = await library.import(
      "loans",
      `Barcode,Card,Name,Lent,Due
X9,P9,,,2999-01-01
E1,P3,,,2999-01-01
E1,P1,,,2999-02-02
E2,P1,Bob Sample,,2999-01-01
E2,P3,,,2999-01-01
E3,P3,,2020-01-01,2020-01-22
D1,P3,,2020-02-02,2020-01-01
D1,P3,,,next week`,
    );
    expect(report).toMatchObject({ rows: 8, added: 1, duplicates: 1 });
    expect(reasons(report.rejected)).toEqual([
      expect.stringMatching(/^2: No copy has the barcode X9.*No member has the card P9/),
      "3: The copy E1 is on loan to someone else.",
      "6: Line 5 lends the copy E2 to someone else.",
      expect.stringMatching(/^7: The copy E3 was checked in here/),
      expect.stringMatching(/^8: .*before it was lent/),
      expect.stringMatching(/^9: "next week" is not a date/),
    ]);
    expect(reasons(report.warnings)).toEqual([
      expect.stringMatching(/^5: The card P1 is that of "Ann Example"/),
    ]);
    expect(await library.openLoans()).toEqual(["E1 P1 2999-01-01", "E2 P1 2999-01-01"]);
  });
});
