import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { exportMarcXml } from "../../../sync-server/library/export/export-marcxml.ts";
import { onEachDatabase } from "../../support/database.ts";
import { emptyLibrary, reasons } from "./empty-library.ts";
import { books } from "./files.ts";
import { binary, titled } from "./marc-files.ts";

const copiesOf = ({ db }) =>
  db.selectFrom("copies").select(["barcode", "state", "note"]).orderBy("barcode").execute();
const statesOf = async (library) =>
  (await copiesOf(library)).map(({ barcode, state }) => `${barcode} ${state}`);
const mark = ({ server }, barcode, state, note?) =>
  server.transact(({ session, now }) => session.copies.setState({ barcode, state, note }, now));

onEachDatabase((fresh) => {
  test("both exports import back with their descriptions, and each copy's state and note", async () => {
    const library = await emptyLibrary(await fresh());
    const description = "=1+1 <b>as typed</b> &amp;\n\n  second; paragraph";
    await library.hold({ title: "Emma", description, barcodes: ["0", "0042", "1", "a;b: c", "no", "x"] });
    await mark(library, "0", "lost");
    await mark(library, "0042", "damaged", "Wet; torn\\\nA: spine");
    await mark(library, "a;b: c", "repair", "=At the binder's");
    await mark(library, "no", "withdrawn");
    const [copies, sheet] = [await copiesOf(library), await library.export("catalogue")];
    expect(sheet).toContain(
      "Barcodes,Alexandria ID,Description,Lost,Damaged,In repair,Withdrawn,State notes\r\n",
    );

    for (const file of [sheet, await text(exportMarcXml(library.db))]) {
      const other = await emptyLibrary();
      expect(await other.load(file)).toMatchObject({ added: 1, warnings: [] });
      expect(await copiesOf(other)).toEqual(copies);
      expect(await other.db.selectFrom("books").select("description").execute()).toEqual([{ description }]);
    }
  });
});

test("an imported title with no copy to lend is not shown as on the shelf", async () => {
  const library = await emptyLibrary();
  await library.hold({ title: "Walden", barcodes: [] });
  await library.load("Title,Barcode,Lost\nEmma,A,yes\nKim,B,");
  const other = await emptyLibrary();
  await other.load(await library.export("catalogue"));
  const unavailable = other.db.selectFrom("unavailable_titles").innerJoin("books", "id", "book_id");
  expect(await unavailable.select(["title", "copies"]).orderBy("title").execute()).toEqual([
    { title: "Emma", copies: 0 },
    { title: "Walden", copies: 0 },
  ]);
});

test("a loan that ended in a loss is exported as lost, and is not lent again by an import", async () => {
  const [library, other] = [await emptyLibrary(), await emptyLibrary()];
  for (const each of [library, other]) {
    await each.load("Title,Barcodes\nEmma,A;B;C");
    await each.import("members", "Name,Card\nAnn Example,P1");
  }
  await library.import("loans", "Barcode,Card,Lent\nA,P1,2020-01-01\nB,P1,2020-01-02\nC,P1,2020-01-03");
  const at = Date.UTC(2020, 1, 3, 12);
  await library.server.transact(async ({ session: { desk } }) => {
    for (const barcode of ["A", "B"]) await desk.mark({ barcode, state: "lost" }, { at, client: "desk" });
  });
  await library.checkIn("B");

  const file = await library.export("loans");
  expect(file.trim().split("\r\n")).toEqual([
    expect.stringMatching(/,Title ID,Lost,Found since$/),
    expect.stringMatching(/,A,.*,2020-01-22,,0,.*,2020-02-03,no$/),
    expect.stringMatching(/,B,.*,2020-01-23,,0,.*,2020-02-03,yes$/),
    expect.stringMatching(/,C,.*,2020-01-24,,0,.*,,$/),
  ]);
  expect(reasons((await other.import("loans", file)).rejected)).toEqual(
    [2, 3].map((line) => `${line}: The book was lost. Only current loans are imported.`),
  );
  expect(await other.openLoans()).toEqual(["C P1 2020-01-24"]);
});

test.each(["30012", "30.012", "30,012", "30012.0", "3.0012E+04"])(
  "a spreadsheet's %s names the lost copy",
  async (cell) => {
    expect(await books(`Title,Barcodes,Lost\nEmma,30011; 30012,"${cell}"`)).toMatchObject([
      { absences: [undefined, { state: "lost" }] },
    ]);
  },
);

test("an older export neither loses a copy that was found, nor finds one that was lost", async () => {
  const library = await emptyLibrary();
  await library.load("Title,Barcode,Lost\nEmma,A;B,A");
  const older = await library.export("catalogue");
  await mark(library, "A", null);
  await mark(library, "B", "lost");
  expect(await library.load(older)).toMatchObject({ added: 0, warnings: [] });
  expect(await statesOf(library)).toEqual(["A null", "B lost"]);
});

test("Koha's flags become states, in MARC and in a report, but not while a copy is on loan", async () => {
  const library = await emptyLibrary();
  const flags = ["$0 0 $1 0 $4 0", "$1 4 $x Not on its shelf", "$4 1", "$0 1 $1 1", "$1 2 $q 2031-01-05"];
  const marc = await library.load(
    binary([[...titled("Emma"), ...flags.map((each, at) => `952    $p M${at} ${each}`)]]),
  );
  expect(reasons(marc.warnings)).toEqual([
    '1: A copy that is on loan stays in circulation, however it is marked: "M4".',
  ]);
  const report =
    "title,barcode,itemlost,damaged,withdrawn\nKim,R0,0,0,0\nKim,R1,3,1,0\nKim,R2,0,1,0\nKim,R3,0,0,1";
  expect((await library.load(report)).warnings).toEqual([]);
  expect(await statesOf(library)).toEqual([
    ...["M0 null", "M1 lost", "M2 damaged", "M3 withdrawn", "M4 null"],
    ...["R0 null", "R1 lost", "R2 damaged", "R3 withdrawn"],
  ]);
  expect((await copiesOf(library))[1].note).toBe("Not on its shelf");
});

test("a lost copy stays lost under a new barcode, and a mark that cannot be placed is a warning", async () => {
  const library = await emptyLibrary();
  await library.hold({ title: "Emma", barcodes: ["A"] });
  const { warnings } = await library.load("Title,Barcode,Lost\nKim,A,yes\nUlysses,U1;U2,1\nEmma,A,yes");
  expect(reasons(warnings)).toEqual([
    expect.stringContaining('2: The barcode "A" belongs to another book'),
    expect.stringContaining(`3: "1" does not say which of the row's copies is lost`),
    expect.stringMatching(/^4: /),
  ]);
  expect(await statesOf(library)).toEqual([
    "A null",
    expect.stringMatching(/^B\d+ lost$/),
    "U1 null",
    "U2 null",
  ]);
  expect(reasons((await library.load("Title,Barcode,Lost\nEmma,A,yes")).warnings)).toEqual([
    expect.stringContaining('The copy "A" is in the catalogue already, and was left in circulation'),
  ]);
});

test("a lost copy whose barcode an earlier row gave to another book stays lost", async () => {
  const library = await emptyLibrary();
  await library.load("Title,Barcode,Lost\nEmma,A,\nKim,A,yes");
  expect(await statesOf(library)).toEqual(["A null", expect.stringMatching(/^B\d+ lost$/)]);
});

test("an undo removes a copy that came in lost, and keeps those that a desk has marked or found since", async () => {
  const library = await emptyLibrary();
  const report = await library.load("Title,Barcode,Lost\nEmma,A,yes\nKim,B,yes\nUlysses,C,\nUlysses,D,");
  await mark(library, "B", null);
  await mark(library, "C", "damaged");
  expect(await library.undo(report)).toEqual({
    removed: { titles: 1, copies: 2 },
    kept: { titles: 2, copies: 2 },
  });
  expect(await statesOf(library)).toEqual(["B null", "C damaged"]);
});
