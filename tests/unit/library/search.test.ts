import fc from "fast-check";
import { expect, test } from "vitest";
import { indexWordsOf, wordsOf } from "../../../shared/library/words.ts";
import { addTitles } from "../../../sync-server/library/features/catalogue/add-titles.ts";
import { search } from "../../../sync-server/library/features/search/search.ts";
import { freshDatabase, onEachDatabase } from "../../support/database.ts";
import { openNode } from "./http-library.ts";

async function libraryOf(database, books) {
  const node = await openNode(database, { demo: false });
  const titles = books.map(([title, author = "", isbn], index) => ({
    id: `${index}`,
    title,
    author,
    isbn,
    barcodes: [],
  }));
  await node.server.transact((work) => addTitles(work, titles));
  const find = async (text, page = 1) => (await search(node.db, text, page)).books.map(({ title }) => title);
  return { ...node, find };
}

onEachDatabase((fresh) => {
  test("a search is blind to case, accents, punctuation and word order, in any script", async () => {
    const { find } = await libraryOf(await fresh(), [
      ["Jane Eyre", "Brontë, Charlotte", "9780000000002"],
      ["L'Étranger"],
      ["Alice’s Adventures"],
      ["Die Straße", "Søren Łukasz"],
      ["Война и мир"],
      ["ΟΔΥΣΣΕΑΣ"],
      ["吾輩は猫である"],
      ["To Be or Not"],
    ]);
    const expected = {
      "Jane Eyre": ["bronte", "BRONTË", "bronte\u0308", "charl eyre", "978-0-00-000000-2"],
      "L'Étranger": ["etranger", "l’étranger"],
      "Alice’s Adventures": ["alices", "alice's adv"],
      "Die Straße": ["strasse", "soren lukasz"],
      "Война и мир": ["ВОЙНА"],
      ΟΔΥΣΣΕΑΣ: ["οδυσσέας", "ΟΔΥΣ"],
      吾輩は猫である: ["猫"],
      "To Be or Not": ["OR NOT", '"to" & be:*'],
    };
    for (const [title, texts] of Object.entries(expected)) {
      for (const text of texts) expect(await find(text), text).toEqual([title]);
    }
    for (const text of ["ronte", "jane austen", "%", "_", "'", "\0", "\ud800"])
      expect(await find(text), text).toEqual([]);
  });

  test("the very title comes first, then whole words, then beginnings of words", async () => {
    const { find } = await libraryOf(await fresh(), [
      ["A Study", "Emmanuel Other"],
      ["Emmaus"],
      ["About Emma"],
      ["Emma Again"],
      ["Emma"],
    ]);
    expect(await find("emma")).toEqual(["Emma", "Emma Again", "About Emma", "Emmaus", "A Study"]);
  });

  test("pages hold every match once, however many share a title", async () => {
    const { db } = await libraryOf(await fresh(), Array(45).fill(["Poems"]));
    const pages = await Promise.all([1, 2, 3, 4].map((page) => search(db, "poems", page)));

    expect(pages.map(({ books }) => books.length)).toEqual([20, 20, 5, 0]);
    expect(pages[3]).toMatchObject({ total: 45, pages: 3 });
    expect(new Set(pages.flatMap(({ books }) => books.map(({ id }) => id))).size).toBe(45);
  });

  test("the index follows an edit and a removal", async () => {
    const { server, find } = await libraryOf(await fresh(), [["Old Name"], ["Old Tales"]]);
    await server.transact(async ({ session }) => {
      await session.books.edit("0", { title: "New Name" });
      await session.books.remove("1");
      await session.books.add("2", { title: "Fresh" });
    });
    expect([await find("old"), await find("new"), await find("")]).toEqual([
      [],
      ["New Name"],
      ["Fresh", "New Name"],
    ]);
  });

  test("the longest title in the widest script is stored and found", async () => {
    const title = Array.from({ length: 500 }, (_, index) => String.fromCodePoint(0x4e00 + index * 37)).join(
      "",
    );
    const author = Array.from({ length: 1000 }, (_, index) => String.fromCodePoint(0x5000 + index * 13)).join(
      "",
    );
    expect(await (await libraryOf(await fresh(), [[title, author]])).find(title.slice(0, 200))).toEqual([
      title,
    ]);
  });
});

test("both databases give the same page, and match what a plain scan matches", async () => {
  const unit = fc.constantFrom(..."aAbBéÉßzZ09 '’-_%\\\":*&|!()жЖ猫한😀\u0301");
  const books = fc.sample(fc.tuple(fc.string({ unit, minLength: 1 }), fc.string({ unit })), 300);
  const sqlite = await libraryOf(await freshDatabase("SQLite"), books);
  const postgres = await libraryOf(await freshDatabase("PostgreSQL"), books);
  const indexed = books.map((book) => indexWordsOf(book.join(" ")));

  await fc.assert(
    fc.asyncProperty(fc.string({ unit, maxLength: 4 }), async (text) => {
      const found = await search(sqlite.db, text, 1);
      expect(await search(postgres.db, text, 1)).toEqual(found);
      const wanted = wordsOf(text);
      const matching = indexed.filter((words) =>
        wanted.every((start) => words.some((word) => word.startsWith(start))),
      );
      if (wanted.length > 0) expect(found.total).toBe(matching.length);
    }),
    { numRuns: 200 },
  );
});
