import { expect, test } from "vitest";
import { IMPORT_LIMITS } from "../../../shared/library/import/options.ts";
import { books, csv, read } from "./files.ts";

const HEADER = ["Title", "Author", "Year", "ISBN"];
const ROWS = [
  ["Jane Eyre", "Brontë, Charlotte", "1847", "9780141441146"],
  ['The "Genius"; a novel, in three parts', "Theodore Dreiser", "1915", ""],
];
const CLEAN = csv([HEADER, ...ROWS]);

test("a clean file gives its books", async () => {
  expect(await read(CLEAN)).toMatchObject({
    rows: 2,
    entries: [
      { line: 2, title: "Jane Eyre", author: "Charlotte Brontë", year: 1847, isbn: "9780141441146" },
      { line: 3, title: ROWS[1][0], author: "Theodore Dreiser", year: 1915, isbn: undefined },
    ],
  });
});

test.each(
  Object.entries({
    semicolons: csv([HEADER, ...ROWS], ";"),
    tabs: csv([HEADER, ...ROWS], "\t"),
    bars: csv([HEADER, ...ROWS], "|"),
    "spaces around the separators": csv([HEADER, ...ROWS], ", ").replace('Charlotte",', 'Charlotte" ,'),
    "a line that names the separator": `sep=;\n${csv([HEADER, ...ROWS], ";")}`,
    "Windows line ends": CLEAN.replaceAll("\n", "\r\n"),
    "old Mac line ends": CLEAN.replaceAll("\n", "\r"),
    "no last line end": CLEAN.trimEnd(),
    "decomposed accents": CLEAN.normalize("NFD"),
    "no-break spaces": CLEAN.replace("Jane Eyre", "Jane\u00a0Eyre"),
    "empty rows and rules": `\n${csv([HEADER, ["", "", "", ""], ROWS[0], ["  "], ["---", "-"], ROWS[1], [""]])}`,
    "a title above the header": `Our books, by title; autumn\n\nExported:,today\n${CLEAN}`,
    "a title that is a column's name": `Books\n${csv([HEADER, ...ROWS], ";")}`,
    "group names above the header": `Book,,Details,\n${CLEAN}`,
    "a separator after each row": CLEAN.replaceAll("\n", ",\n"),
    "the columns reversed": csv([HEADER, ...ROWS].map((row) => row.toReversed())),
    "other header spellings": csv([[" BOOK_TITLE ", "Author(s)", "Year of publication", "ISBN-13"], ...ROWS]),
    "German headers": csv([["Titel", "Autor", "Erscheinungsjahr", "ISBN"], ...ROWS], ";"),
    "a code fence": `\`\`\`csv\n${CLEAN}\`\`\`\n`,
  }),
)("a file with %s reads as the clean one", async (_, file) => {
  expect(await books(file)).toEqual(await books(CLEAN));
  expect(await read(file)).toMatchObject({ rows: 2, rejected: [], warnings: [] });
});

test("commas are text in a file of one column", async () => {
  const titles = (await books("Title\nEmma\nEats, Shoots & Leaves\nGoodbye, Mr. Chips\n")).map(
    ({ title }) => title,
  );
  expect(titles).toEqual(["Emma", "Eats, Shoots & Leaves", "Goodbye, Mr. Chips"]);
});

test("lines are counted through cells that span several", async () => {
  const { entries, rejected } = await read(
    'Title,Notes\r\nEmma,"one\r\ntwo\r\nthree"\r\n\r\n,lost\r\nKim,\r\n',
  );
  expect(entries.map(({ line }) => line)).toEqual([2, 7]);
  expect(rejected).toEqual([{ line: 6, reason: "The title is empty." }]);
});

test("rows that are not books are rejected, and the others kept", async () => {
  const file = `${CLEAN}Goodbye, Mr. Chips,James Hilton,1934,9780316010139\n${HEADER}\n#NAME?,Anon,,\nTotal,,3762,9780141441147\n`;
  const { rows, entries, rejected } = await read(file);
  expect([rows, entries.length]).toEqual([6, 2]);
  expect(rejected).toEqual([
    { line: 4, reason: expect.stringContaining("5 cells, where 4 were expected") },
    { line: 5, reason: "The row repeats the header." },
    { line: 6, reason: "The title is the spreadsheet error #NAME?." },
    { line: 7, reason: "The row holds totals, not a book." },
  ]);
});

test("a comma that shifts a row into an empty last column is pointed out", async () => {
  const { warnings } = await read(
    "Title,Author,Notes\nEmma,Austen,\nKim,Kipling,\nGoodbye, Mr. Chips,Hilton,\n",
  );
  expect(warnings).toContainEqual({ line: 4, reason: expect.stringContaining("right columns") });
});

test("stray quotation marks within a line are text", async () => {
  const file = 'Title,Author\nThe 12" Single,Anon\n"Repent" Said He,Anon\n';
  expect((await books(file)).map(({ title }) => title)).toEqual(['The 12" Single', '"Repent" Said He']);
});

test.each([
  ["is never closed", 'Title,Author\nEmma,Austen\n"Kim,Kipling\nIvanhoe,Scott\n'],
  ["would swallow the next rows", 'Title,Author\nEmma,Austen\n"Kim,Kipling\nShirley,"Brontë, Charlotte"\n'],
  ["is never closed, among tabs", 'Title\tAuthor\n"Emma"\t"Austen"\n"Kim"\t"Kipling\n'],
])("a quotation mark that %s refuses the file", async (_, file) => {
  await expect(read(file)).rejects.toThrow(/^Line 3: .*never closed/);
});

test.each([
  ["", "Line 1: the file is empty."],
  ["\n\nName,Email\nA,a@example.org\n", "Line 3: this does not look like a list of books"],
  [
    "Emma,Austen\nKim,Kipling\n",
    'Line 1: no column is named as the title. The columns are 1 "Emma", 2 "Austen".',
  ],
  ["Title,Author,TITLE\na,b,c\n", "Line 1: columns 1 and 3 are both named as the title."],
  ["%PDF-1.7\n", "This is a PDF."],
  ['[{"title": "Emma"}]', "This is JSON."],
  [Buffer.from("d0cf11e0a1b11ae1", "hex"), "This is an old Excel file"],
  [Buffer.from(Array.from({ length: 512 }, (_, at) => (at * 7) % 256)), "this is not text"],
  [`\0\0\0\n${"\x12\x04Emma\x18\x01".repeat(20)}`, "this is not text"],
])("a file that cannot be read says why (%#)", async (file, message) => {
  await expect(read(file)).rejects.toThrow(message);
});

test("a cell full of control characters does not have its whole list taken for a binary file", async () => {
  const file = `Title,Author\nEmma${"\x01".repeat(20)},Jane Austen\nKim,Rudyard Kipling\n`;
  for (const variant of [file, `\n${file}`, file.replaceAll("\n", "\r")])
    expect(await books(variant)).toMatchObject([{ title: "Emma" }, { title: "Kim" }]);
});

test("the mapping can be corrected by a column's name or number", async () => {
  const file = "Our shelf\nWhat,Who,Date\nEmma,Jane Austen,2024-05-01\n";
  const mapping = { title: ["what"], author: [2], year: [] };
  expect(await books(file, { mapping })).toMatchObject([
    { title: "Emma", author: "Jane Austen", year: undefined },
  ]);
  await expect(read(file, { mapping: { title: ["Which"] } })).rejects.toThrow('there is no column "Which"');
});

test("a file with no header is read from its first line once its columns are given", async () => {
  const { entries } = await read("Emma;Austen\nKim;Kipling\n", { headerLine: 0, mapping: { title: [1] } });
  expect(entries.map(({ title }) => title)).toEqual(["Emma", "Kim"]);
});

test("a first row that may be a book is not taken as the header in silence", async () => {
  const { warnings } = await read("Emma;Austen\nKim;Kipling\n", { mapping: { title: [1] } });
  expect(warnings).toContainEqual({ line: 1, reason: expect.stringContaining("taken as the header") });
});

test("a file that ends in the middle of a row is pointed out", async () => {
  const { warnings } = await read(`${CLEAN}The Mill on the Fl`);
  expect(warnings).toEqual([{ line: 4, reason: expect.stringContaining("Was the file cut short?") }]);
});

test("a file past a limit is refused, and the limit is named", async () => {
  await expect(read(Buffer.alloc(IMPORT_LIMITS.fileBytes + 1))).rejects.toThrow("limit of 64 MB");
  await expect(read(`Title,Author\n${"a".repeat(2 ** 21)},b\n`)).rejects.toThrow(/^Line 2: .*limit of 1 MB/);
  await expect(read(`Title,Author\n${",".repeat(2 ** 21)}\n`)).rejects.toThrow(/^Line 2: .*limit of 1 MB/);
  await expect(read(`Title\n${"a\n".repeat(IMPORT_LIMITS.rows + 1)}`)).rejects.toThrow(
    "limit of 250,000 rows",
  );
});
