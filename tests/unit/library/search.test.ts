import { sql } from "kysely";
import { expect, test } from "vitest";
import { dialectOf } from "../../../sync-server/library/database/dialect.ts";
import { migrate } from "../../../sync-server/library/database/migrate.ts";
import { schema1 } from "../../../sync-server/library/database/schema-1.ts";
import { schema2 } from "../../../sync-server/library/database/schema-2.ts";
import { addTitles } from "../../../sync-server/library/features/catalogue/add-titles.ts";
import { search } from "../../../sync-server/library/features/search/search.ts";
import { onEachDatabase } from "../../support/database.ts";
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
    for (const text of ["onte b", "jane austen", "%", "_", "'", "\0", "\ud800"])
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

  test("slips are mended by the words that the catalogue has now", async () => {
    const { db, server, find } = await libraryOf(await fresh(), [["Old Tales"], ["Old Towns"], ["Rivers"]]);
    await server.transact(async ({ session }) => {
      await session.books.edit("0", { title: "New Stories" });
      await session.books.remove("2");
    });
    expect([await find("storeis"), await find("odl"), await find("tales")]).toEqual([
      ["New Stories"],
      ["Old Towns"],
      [],
    ]);
    expect(await db.selectFrom("book_words").selectAll().orderBy("word").execute()).toEqual(
      ["new", "old", "stories", "towns"].map((word) => ({ word, titles: 1 })),
    );
  });

  test("titles that an earlier release stored are found the new way", async () => {
    const database = await fresh();
    const db = await database.open();
    const dialect = dialectOf(db);
    const statements = [
      ...schema1(dialect),
      ...schema2(dialect),
      "create table library_schema (version integer primary key)",
      "insert into library_schema values (1), (2)",
      `insert into books (number, id, title, author, subjects, publisher, shelf, title_key, match_key, search_text)
        values (1, 'a', 'الأيام', 'T. S. Eliot', '[]', '', '', 'الايام', 'as stored', 'الايام t s eliot')`,
    ];
    for (const statement of statements) await sql.raw(statement).execute(db);
    await migrate(db);

    for (const text of ["أيام", "ts eliot", "elliot"])
      expect((await search(db, text, 1)).total, text).toBe(1);
    expect(await db.selectFrom("books").select(["title_key", "match_key"]).execute()).toEqual([
      { title_key: "الايام", match_key: "as stored" },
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
