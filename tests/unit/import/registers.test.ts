import { expect, test } from "vitest";
import { emptyLibrary, reasons } from "./empty-library.ts";
import { csv, read } from "./files.ts";
import { marcXml } from "./marc-files.ts";

test.each(['"', "〃", "-do-", "do", ",,"])("the ditto mark %s stands for the cell above", async (mark) => {
  const { entries } = await read(
    csv([
      ["Title", "Author", "Barcode"],
      ["Emma", "Jane Austen", "1"],
      [mark, mark, "2"],
      ["Persuasion", mark, "3"],
      ["Ditto", "Do", "4"],
    ]),
  );
  expect(entries.map(({ title, author }) => `${title}, ${author}`)).toEqual([
    "Emma, Jane Austen",
    "Emma, Jane Austen",
    "Persuasion, Jane Austen",
    "Ditto, Do",
  ]);
});

test("labelled copies that are numbered 1, 2 and 3 are three copies and not six", async () => {
  const { load, stock } = await emptyLibrary();
  await load("Title,Copies,Barcode\nEmma,1,A\nEmma,2,B\nEmma,3,C\nKim,1,D\nKim,5,E");
  expect(await stock()).toEqual([
    ["Emma", 3],
    ["Kim", 6],
  ]);
});

test("a barcode that may have a spreadsheet's points between its thousands is kept, with a warning", async () => {
  expect(await read("Title,Barcode\nEmma,30.001\nKim,95.12")).toMatchObject({
    entries: [{ barcodes: ["30.001"] }, { barcodes: ["95.12"] }],
    warnings: [{ line: 2, reason: expect.stringContaining("reads 30001") }],
  });
});

test("a range of accession numbers that becomes one barcode is a warning", async () => {
  const { warnings } = await read(
    "Title,Copies,Accession No\nEmma,5,101-105\nKim,3,A106 to A108\nIvy,2,2019-2031\nNana,1,7-7",
  );
  expect(reasons(warnings)).toEqual([
    expect.stringMatching(/^2: "101-105" looks like a range/),
    expect.stringMatching(/^3: /),
  ]);
});

test("barcodes for a book whose copies have made-up ones warn that these may be the same copies", async () => {
  const { load } = await emptyLibrary();
  await load("Title,Copies\nEmma,2");
  expect(reasons((await load("Title,Barcode\nEmma,A\nEmma,B")).warnings)).toEqual([
    expect.stringMatching(/^2: "Emma" has 2 copies already/),
  ]);
});

test("a new book that was typed over a copied row of our export is not taken for that row's book", async () => {
  const { load, stock, hold } = await emptyLibrary();
  await hold({ id: "abcdefgh0001", title: "Emma" });
  const file = "Title,Alexandria ID\nKim,abcdefgh0001\nEmma,abcdefgh0001";
  expect(await load(file)).toMatchObject({ added: 1, duplicates: 1 });
  expect(await load(file)).toMatchObject({ added: 0 });
  expect(await stock()).toEqual([
    ["Emma", 1],
    ["Kim", 1],
  ]);
});

test("a teacher's guide that carries its textbook's ISBN is another book", async () => {
  const { load, stock } = await emptyLibrary();
  await load("Title,ISBN\nBiology,9780306406157\nBiology: Teacher's guide,9780306406157");
  expect(await stock()).toHaveLength(2);
});

test.each([
  ["041 0  $a eng", "041 0  $a fre", "their language"],
  [`008 ${" ".repeat(35)}eng d`, `008 ${" ".repeat(35)}fre d`, "their language"],
  ["830  0 $a Maps ; $v 1", "830  0 $a Maps ; $v 2", "their number in a series"],
  ["LDR 00000nam a2200000 a 4500", "LDR 00000ngm a2200000 a 4500", "their kind of material"],
])("MARC records of one title with %s and %s stay apart", async (one, other, difference) => {
  const { load, stock } = await emptyLibrary();
  const file = marcXml([one, other, other].map((field) => [field, "245 00 $a Atlas."]));
  expect(reasons((await load(file)).warnings)).toEqual([expect.stringContaining(`differ in ${difference}`)]);
  expect(await load(file)).toMatchObject({ added: 0 });
  expect((await stock()).map(([, copies]) => copies)).toEqual([1, 2]);
});
