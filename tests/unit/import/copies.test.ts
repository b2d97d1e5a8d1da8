import fc from "fast-check";
import { expect, test } from "vitest";
import { cataloguePlanner } from "../../../sync-server/library/import/catalogue/planner.ts";
import { onEachDatabase } from "../../support/database.ts";
import { emptyLibrary } from "./empty-library.ts";
import { csv, read } from "./files.ts";

onEachDatabase((fresh) => {
  test("copies add up across portions, and a later import adds only what is missing", async () => {
    const { load, stock } = await emptyLibrary(await fresh());
    const rows = Array.from({ length: 450 }, (_, at) => [at % 2 ? "Kim" : "Emma", at % 2 ? 2 : 1]);
    const list = csv([["Title", "Copies"], ...rows]);
    expect(await load(list, { dryRun: true })).toMatchObject({ added: 450, duplicates: 0 });
    await load(list, { portions: 1 });
    const preview = await load(list, { dryRun: true });
    expect(preview).toMatchObject({ added: 250, duplicates: 200 });
    expect(await load(list)).toEqual(preview);
    expect(await load(list)).toMatchObject({ added: 0, duplicates: 450 });
    expect(await load(`${list}Emma,1\n`)).toMatchObject({ added: 1, duplicates: 450 });
    expect(await stock()).toEqual([
      ["Emma", 226],
      ["Kim", 450],
    ]);
  });
});

test("a row that repeats a barcode is a duplicate, with its other copies too", async () => {
  const { load, stock } = await emptyLibrary();
  expect(await load("Title,Barcode,Copies\nEmma,A1,\nEmma,A2,3\nEmma,A2,3\n")).toMatchObject({
    added: 2,
    duplicates: 1,
  });
  expect(await stock()).toEqual([["Emma", 4]]);
});

test("a total that is repeated beside each barcode is counted once", async () => {
  const { load, stock } = await emptyLibrary();
  await load("Title,Barcode,Copies\nEmma,A1,3\nEmma,A2,3\nEmma,A3,3\nKim,B1,5\nKim,B2,5\n");
  expect(await stock()).toEqual([
    ["Emma", 3],
    ["Kim", 10],
  ]);
});

test("a barcode stays with the book that had it first", async () => {
  const { load, hold, stock } = await emptyLibrary();
  await hold({ title: "Emma", barcodes: ["A1"] });
  const list = "Title,Barcode\nKim,A1\nShirley,B1\nIvanhoe,B1\n";
  const reason = expect.stringContaining("belongs to another book. This copy got a new one.");
  expect((await load(list)).warnings).toEqual([
    { line: 2, reason },
    { line: 4, reason },
  ]);
  expect(await load(list)).toMatchObject({ added: 0 });
  expect((await stock()).map(([, copies]) => copies)).toEqual([1, 1, 1, 1]);
});

test("a list of copies with no authors adds nothing to the books that have its barcodes", async () => {
  const { load, hold } = await emptyLibrary();
  await hold(
    { title: "Poems", author: "Keats", barcodes: ["A1"] },
    { title: "Poems", author: "Donne", barcodes: ["A2"] },
  );
  expect(await load("Title,Barcode\nPoems,A1\nPoems,A2\n")).toMatchObject({ added: 0, duplicates: 2 });
});

test("a portion that is planned twice, as in a retried transaction, counts once", async () => {
  const { db, hold } = await emptyLibrary();
  await hold({ title: "Emma" });
  const { entries } = await read("Title,Barcode\nEmma,\nEmma,\nKim,A1\n");
  const planFor = cataloguePlanner();
  await planFor(db, entries);
  expect(await planFor(db, entries)).toMatchObject({ added: 2, duplicates: 1 });
});

test("hundreds of books with one title and one ISBN each find themselves again", async () => {
  const { load, stock } = await emptyLibrary();
  const rows = Array.from({ length: 500 }, (_, at) => ["Poems", "9780141439587", `Edition ${at % 250}`]);
  const list = csv([["Title", "ISBN", "Edition"], ...rows]);
  await load(list, { portions: 1 });
  await load(list);
  expect(await load(list)).toMatchObject({ added: 0 });
  expect(await stock()).toEqual(Array(250).fill(["Poems", 2]));
});

test("whatever a file repeats, no copy is lost and a second import adds nothing", async () => {
  const { load, stock, db } = await emptyLibrary();
  const oneOf = fc.constantFrom;
  const row = fc.tuple(
    oneOf("Emma", "EMMA", "Emma: A Novel", "Emma /"),
    oneOf("Jane Austen", "J. Austen", ""),
    oneOf("", "9780141439587", "9780199535521"),
    oneOf("", "1815", "2003"),
    oneOf("", "", "1", "2"),
    oneOf("", "English", "French"),
    oneOf(1, 2, 3),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(row, { minLength: 1, maxLength: 12 }), async (rows) => {
      for (const table of ["copies", "book_tags", "books"]) await db.deleteFrom(table).execute();
      const list = csv([["Title", "Author", "ISBN", "Year", "Volume", "Language", "Copies"], ...rows]);
      await load(list);
      expect(await load(list)).toMatchObject({ added: 0, duplicates: rows.length });
      const total = (lines) => lines.reduce((sum, line) => sum + line.at(-1), 0);
      expect(total(await stock())).toBe(total(rows));
    }),
    { seed: 1815, numRuns: 40 },
  );
});

test("a later file's new barcode is a new copy", async () => {
  const { load, hold, stock } = await emptyLibrary();
  await hold({ title: "Emma" });
  await load("Title,Barcode\nEmma,A1\n");
  await load("Título,Tombo\nEmma,A2\n");
  expect(await stock()).toEqual([["Emma", 3]]);
});
