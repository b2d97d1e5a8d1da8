import { expect, test } from "vitest";
import { emptyLibrary } from "./empty-library.ts";

const HEADER = "Title,Author,ISBN,Barcode,Year,Publisher,Volume\n";
const [EMMA, OTHER_EDITION] = ["9780141439587", "9780199535521"];

/** Fills each row up to the header's width. Only a last cell may hold a comma. */
const file = (...rows: string[]) =>
  HEADER + rows.map((row) => `${row}${",".repeat(7 - row.replace(/".*"/, "").split(",").length)}\n`).join("");

test.each([
  [
    "another letter case, accent and name order",
    "Jane Eyre,Charlotte Brontë",
    'JANE EYRE,"Bronte, Charlotte"',
  ],
  ["no ISBN and the same year", `Emma,Austen,${EMMA},,1815`, "Emma,Austen,,,1815"],
  ["an ISBN that was filled in", "Emma,Austen", `Emma,Austen,${EMMA}`],
  ["other spacing of initials", "Kim,J.R. Kipling", "Kim,J. R. Kipling"],
  ["a publisher's shorter name", "Kim,Kipling,,,,Penguin Books", "Kim,Kipling,,,,Penguin"],
  ["the same ISBN and a subtitle", `Emma,Jane Austen,${EMMA}`, "Emma: A Novel,J. Austen,0141439580"],
])("a row with %s is a copy in the same file, and a duplicate in another", async (_, first, second) => {
  const { load, stock } = await emptyLibrary();
  await load(file(first));
  expect(await load(file(second))).toMatchObject({ added: 0, duplicates: 1 });
  expect(await load(file(first, second))).toMatchObject({ added: 1, duplicates: 1, merged: [{ line: 3 }] });
  expect(await stock()).toEqual([[first.split(",")[0], 2]]);
});

test.each([
  ["another author", "Poems,John Keats", "Poems,John Donne"],
  ["an author, beside none", "Poems", "Poems,John Donne"],
  ["other signs in its title", "C,Anon", "C++,Anon"],
  ["another year", "Poems,Donne,,,1912", "Poems,Donne,,,1931"],
  ["another publisher", "Kim,Kipling,,,,Penguin Books", "Kim,Kipling,,,,Pan Books"],
  ["no ISBN and another year", `Emma,Jane Austen,${EMMA},,2003`, "Emma,Jane Austen,,,1815"],
  ["another ISBN", `Emma,Jane Austen,${EMMA}`, `Emma,Jane Austen,${OTHER_EDITION}`],
  ["another volume", `Diary,Pepys,${EMMA},,,,1`, `Diary,Pepys,${EMMA},,,,II`],
  ["a set's ISBN and a shorter title", `Day and night,Anon,${EMMA}`, `Day,Anon,${EMMA}`],
  ["a set's ISBN and a part for a subtitle", `Diary,Pepys,${EMMA}`, `Diary: Part 2,Pepys,${EMMA}`],
  ["a set's ISBN and another author", `Poems,John Keats,${EMMA}`, `Poems,John Donne,${EMMA}`],
])("a row with %s is another book, in one file or in two", async (_, first, second) => {
  const { load, stock } = await emptyLibrary();
  expect((await load(file(first, second), { dryRun: true })).merged).toBeUndefined();
  await load(file(first));
  await load(file(second));
  expect(await load(file(second, first))).toMatchObject({ added: 0, duplicates: 2 });
  expect((await stock()).map(([, copies]) => copies)).toEqual([1, 1]);
});

test("a row with no year does not join the editions of two years", async () => {
  const { load, stock } = await emptyLibrary();
  await load(file("Poems,Donne", "Poems,Donne,,,1912", "Poems,Donne,,,1931"));
  expect(await stock()).toEqual([
    ["Poems", 2],
    ["Poems", 1],
  ]);
});

test.each([
  ["Translator", "Pope", "Chapman"],
  ["Awdur", "Homer", "Simone Weil"],
  ["Blwyddyn", "1990", "2004"],
  ["Cyfrol", "1", "2"],
])("books that differ only in the unread column %s stay apart", async (column, one, other) => {
  const { load, stock } = await emptyLibrary();
  const list = `Title,${column}\nIliad,${one}\nIliad,${other}\nIliad,${other}\n`;
  expect((await load(list)).warnings).toContainEqual({
    line: 3,
    reason: `This was kept apart from the book on line 2, as they differ in the column "${column}".`,
  });
  expect(await load(list)).toMatchObject({ added: 0, duplicates: 3 });
  expect(await stock()).toEqual([
    ["Iliad", 1],
    ["Iliad", 2],
  ]);
});

test("a serial number, a price, a date or a condition does not make copies different books", async () => {
  const { load, stock } = await emptyLibrary();
  await load(
    "Rhif,Title,Cost,Pris gwerthu,Dyddiad,Condition\n1,Kim,4,£4.50,2/3/2020,good\n2,Kim,5,£5,9/1/2021,torn\n",
  );
  expect(await stock()).toEqual([["Kim", 2]]);
});

test("a place in a series goes into the title only where the titles are the same", async () => {
  const { load, stock } = await emptyLibrary();
  await load("Title,Series,Volume\nThe Warden,Barset,1\nAtlas,Maps,1\nAtlas,Maps,2\nNana 3,,3\n");
  expect((await stock()).map(([title]) => title)).toEqual([
    "The Warden",
    "Atlas, vol. 1",
    "Atlas, vol. 2",
    "Nana 3",
  ]);
});

test("an ISBN pasted beside the wrong title loses neither book", async () => {
  const { load } = await emptyLibrary();
  expect(await load(file(`Emma,Jane Austen,${EMMA}`, `Kim,Rudyard Kipling,${EMMA}`))).toMatchObject({
    added: 2,
    warnings: [{ line: 3, reason: '"Emma" has the same ISBN. Both books were kept.' }],
  });
});

test("the report says what was merged, and what that left out", async () => {
  const { load, hold } = await emptyLibrary();
  await hold({ title: "Emma", author: "Jane Austen", isbn: EMMA });
  expect(
    await load(`Title,ISBN,Shelf,Year\nKim,,A1,\nKIM,,B4,1901\nEmma: A Novel,${EMMA},,\n`),
  ).toMatchObject({
    merged: [
      { line: 3, reason: '"KIM" was taken for the same book as line 2, "Kim". It adds a copy.' },
      {
        line: 4,
        reason: expect.stringContaining('"Emma" by "Jane Austen" in the catalogue. It adds nothing.'),
      },
    ],
    warnings: [
      {
        line: 3,
        reason: 'This is the same book as on line 2, which leaves out its year 1901 and shelf "B4".',
      },
    ],
  });
});

test.each([
  [
    'title,author\nKim /,"Kipling, Rudyard, 1865-1936, author."',
    { title: "Kim /", author: "Rudyard Kipling, author." },
  ],
  [
    "Title,Author\nMa&ntilde;ana,Jos&eacute; Pe&ntilde;a",
    { title: "Ma&ntilde;ana", author: "Jos&eacute; Pe&ntilde; a" },
  ],
  [
    "Title,Author\nRhizome,Gilles Deleuze et Félix Guattari",
    { title: "Rhizome", author: "Gilles Deleuze et Félix Guattari" },
  ],
  [
    "Title,Author\nTrade,Board of Trade and Rural Industry",
    { title: "Trade", author: "Board of Trade; Rural Industry" },
  ],
  ["Title,Author,Co-author\nTales,Charles Lamb,Mary Lamb", { title: "Tales", author: "Charles Lamb" }],
  ["Title,Author,Editor\nGolden Treasury,,Francis Palgrave", { title: "Golden Treasury" }],
  ["제목,지은이\n진달래꽃,김소월", { title: "진달래꽃" }],
  ["Title,Year Published,Original Year Published\nKim,2010,1901", { title: "Kim", year: 2010 }],
  ["Title,Volume\nDiary,1", { title: "Diary" }],
  ["Título,Tombo\nIracema,00101", { title: "Iracema" }],
])("a book that the first release read less well is not doubled (%#)", async (list, stored) => {
  const { load, hold } = await emptyLibrary();
  await hold(stored);
  expect(await load(list)).toMatchObject({ added: 0, duplicates: 1 });
});

test("a row with only an ISBN waits for the lookup, or says that it is off", async () => {
  const { load, stock, db, server } = await emptyLibrary();
  const list = `ISBN\n${EMMA}\n${OTHER_EDITION}\n${EMMA}\n`;
  const off = { reason: expect.stringContaining('Switch on "Look up ISBNs') };
  expect(await load(list)).toMatchObject({ added: 0, rejected: [off, off, off] });

  await server.transact((work) => work.session.settings.change({ isbnLookup: true }));
  expect(await load(list)).toMatchObject({ added: 3, rejected: [] });
  expect(await stock()).toEqual([
    [`ISBN ${EMMA}`, 2],
    [`ISBN ${OTHER_EDITION}`, 1],
  ]);
  expect(await db.selectFrom("lookups").selectAll().execute()).toHaveLength(2);

  await server.transact(async (work) => {
    for (const { id } of await work.db.selectFrom("books").select("id").execute()) {
      await work.session.books.edit(id, { title: "Emma", author: "Jane Austen", year: 1815 });
    }
  });
  expect(await load(list)).toMatchObject({ added: 0, duplicates: 3, warnings: [] });
});

test("a row with only an ISBN is a copy of the book that another row names", async () => {
  const { load, stock } = await emptyLibrary();
  await load(file(`,,${EMMA}`, `Emma,Jane Austen,${EMMA}`));
  expect(await stock()).toEqual([["Emma", 2]]);
});
