import { expect, test } from "vitest";
import { emptyLibrary, reasons } from "./empty-library.ts";
import { books, csv, read } from "./files.ts";
import { binary, titled } from "./marc-files.ts";

const BLURB =
  "A young woman with too little to do arranges her neighbours' marriages, and is wrong about nearly all of them.";

test.each([
  "Description",
  "SUMMARY",
  "Synopsis",
  "Abstract Note",
  "biblio.abstract",
  "Résumé",
  "Аннотация",
  "あらすじ",
])("%s is the description", async (header) => {
  expect(
    await read(
      csv([
        ["Title", header],
        ["Emma", BLURB],
      ]),
    ),
  ).toMatchObject({
    entries: [{ title: "Emma", description: BLURB }],
    warnings: [],
  });
});

test.each([
  [" One\r\n  two \n\n\n\nThree\n", "One\ntwo\n\nThree"],
  [
    '<div><p class="a">One\n <i>and</i> a half</p><p>Two<br/>three &amp; four</p></div>',
    "One and a half\n\nTwo\nthree & four",
  ],
  ["<ul><li>One</li><li>Two</li></ul><script>alert(1)</script><!-- x -->", "One\nTwo"],
  ["&lt;p&gt;Caf&amp;eacute;&lt;/p&gt;", "Café"],
  ["If a <b and c> d, or <to be written>", "If a <b and c> d, or <to be written>"],
  ["n/a", ""],
])("%j becomes %j", async (cell, description) => {
  expect(
    await books(
      csv([
        ["Title", "Summary"],
        ["Emma", cell],
      ]),
    ),
  ).toMatchObject([{ description }]);
});

test("an author in HTML is not taken for a SLiMS list, and cut", async () => {
  expect(await books("Title,Author\nEmma,<b>Jane Austen</b>")).toMatchObject([
    { author: "<b>Jane Austen</b>" },
  ]);
});

test("a description that is too long is cut short with a warning, and its book is kept", async () => {
  const { entries, warnings } = await read(
    csv([
      ["Title", "Summary"],
      ["Emma", "😀".repeat(1500)],
    ]),
  );
  expect(entries[0].description).toBe(`${"😀".repeat(999)}…`);
  expect(reasons(warnings)).toEqual([
    "2: The description is longer than 2000 characters, and was cut short.",
  ]);
});

test.each([
  ["Description,Author\nEmma,Jane Austen", "Emma", ""],
  ["Item,Description,Author\nA-1,Emma,Jane Austen", "Emma", ""],
  ["Descripción,Autor,Resumen\nEmma,Jane Austen,Bodas", "Emma", "Bodas"],
  ["Name,Description,Author\nEmma,Weddings,Jane Austen", "Emma", "Weddings"],
  [`ISBN,Description\n9780141439587,"${BLURB}"`, "ISBN 9780141439587", BLURB],
  ['Title,Description\nEmma,"xii, 230 p. ; 24 cm"', "Emma", ""],
  ["Title,Summary\nEmma: A Novel,Emma by Jane Austen (1815)", "Emma: A Novel", ""],
  ["title,author_sort,comments\nEmma,Austen,<p>Weddings</p>", "Emma", "Weddings"],
  ["Title,Comments\nEmma,Given by the vicar", "Emma", ""],
])("%j has the title %j and the description %j", async (file, title, description) => {
  expect(await books(file)).toMatchObject([{ title, description }]);
});

test("a Description with no sign of a book beside it is not taken for titles", async () => {
  await expect(read("Date,Description,Amount\n2031-01-02,Rent,500")).rejects.toThrow(
    "no column is named as the title",
  );
});

test("MARC's summaries are joined, a review only stands in for them, and advice on content is left out", async () => {
  const [review, advice] = ["520 1  $a Splendid.", "520 4  $a Mild peril."];
  const file = binary([
    [...titled("Emma"), review, "520    $a Weddings. $b And a picnic.", "520 3  $a <p>Café</p>", advice],
    [...titled("Kim"), review, advice],
  ]);
  expect(await books(file)).toMatchObject([
    { description: "Weddings. And a picnic.\n\nCafé" },
    { description: "Splendid." },
  ]);
});

test("a description that a merge leaves out is a warning, and one added since keeps a title from an undo", async () => {
  const { load, undo, server, db, stock } = await emptyLibrary();
  const report = await load("Title,Summary\nEmma,Weddings\nEmma,Weddings\nEmma,A picnic\nKim,");
  expect(reasons(report.warnings)).toEqual([
    "4: This is the same book as on line 2, which leaves out its description.",
  ]);
  const [emma, kim] = await db.selectFrom("books").selectAll().orderBy("number").execute();
  expect(emma.description).toBe("Weddings");
  await server.transact(({ session }) => session.books.edit(kim.id, { description: "Spies" }));
  await undo(report);
  expect(await stock()).toEqual([["Kim", 1]]);
});
