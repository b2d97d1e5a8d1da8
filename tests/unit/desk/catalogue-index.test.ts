import fc from "fast-check";
import { expect, test } from "vitest";
import { indexWordsOf, wordsOf } from "../../../shared/library/words.ts";
import { CatalogueIndex } from "../../../web/library/features/catalogue/catalogue-index.ts";
import { changesBetween, insertsOf } from "./row-changes.ts";

const rowsOf = (titles) => new Map(titles.map((title) => [title.id, title]));
const found = (index, text, limit = 50) =>
  index
    .get()
    .search(text, limit)
    .titles.map(({ title }) => title);

async function indexOf(...books) {
  const index = new CatalogueIndex();
  const titles = books.map(([title, author = "", isbn], id) => ({ id: `t${id}`, title, author, isbn }));
  await index.apply(insertsOf(rowsOf(titles)), true);
  return index;
}

test("a title is found by the starts of its words, whatever their case, accents and order", async () => {
  const index = await indexOf(
    ["Jane Eyre", "Charlotte Brontë", "9780141441146"],
    ["Alice's Adventures", "Lewis Carroll"],
    ["紅樓夢", "曹雪芹"],
  );
  for (const text of ["bronte", "EYRE ja", "9780141441146", "978-0-14-144114-6"]) {
    expect(found(index, text), text).toEqual(["Jane Eyre"]);
  }
  expect(found(index, "alices")).toEqual(["Alice's Adventures"]);
  expect(found(index, "樓夢")).toEqual(["紅樓夢"]);
  expect(found(index, "onte b")).toEqual([]);
});

test("titles that begin with the text come first, then those with the whole word", async () => {
  const index = await indexOf(["A Warden"], ["The Art of War"], ["War and Peace"], ["The War"], ["War"]);
  expect(found(index, "war")).toEqual(["War", "The War", "War and Peace", "The Art of War", "A Warden"]);
  expect(index.get().search("war", 1)).toMatchObject({ titles: [{ title: "War" }], total: 5 });
});

test("the name of God in Arabic keeps the letters that look like an article", async () => {
  expect(found(await indexOf(["الله"], ["لهو"]), "الله")).toEqual(["الله"]);
});

test("of two words that a slip may have meant, the commoner comes first", async () => {
  const index = await indexOf(["Hall"], ["Hill Farm"], ["Hill Top"]);
  expect(found(index, "hell")).toEqual(["Hill Farm", "Hill Top", "Hall"]);
});

test("an edit makes a new ISBN searchable, and a slip is no longer mended to a word that has gone", async () => {
  const emma = { id: "emma", title: "Emma", author: "" };
  const fiesta = { id: "fiesta", title: "Fiesta", author: "Hemingway" };
  const before = rowsOf([emma, fiesta]);
  const after = rowsOf([
    { ...emma, isbn: "9780141439587" },
    { ...fiesta, author: "Hemmingway" },
  ]);
  const index = new CatalogueIndex();
  await index.apply(insertsOf(before), true);
  await index.apply(changesBetween(before, after), true);
  expect(found(index, "9780141439587")).toEqual(["Emma"]);
  expect(found(index, "hemingwai")).toEqual(["Fiesta"]);
});

test("after any additions, edits and removals it finds what a plain filter finds", async () => {
  const text = fc
    .array(fc.constantFrom("ad", "add", "Éh", "bc", "ll'ad", "7"), { maxLength: 3 })
    .map((w) => w.join(" "));
  const title = fc.record({ id: fc.constantFrom(..."pqrstuvw"), title: text, author: text });
  const versions = fc.array(fc.array(title).map(rowsOf), { minLength: 1, maxLength: 5 });
  await fc.assert(
    fc.asyncProperty(versions, text, async (history, asked) => {
      const index = new CatalogueIndex();
      await Promise.all(
        history.map((rows, step) => index.apply(changesBetween(history[step - 1] ?? new Map(), rows), true)),
      );
      const expected = [...history.at(-1).values()].filter((row) =>
        wordsOf(asked).every((start) =>
          indexWordsOf(`${row.title} ${row.author}`).some((w) => w.startsWith(start)),
        ),
      );
      const { titles, total, near } = index.get().search(asked, 50);
      if (near) {
        expect(expected).toEqual([]);
        return;
      }
      expect(rowsOf(titles)).toEqual(rowsOf(expected));
      expect([titles.length, total]).toEqual([expected.length, expected.length]);
    }),
  );
});

test("a large catalogue is indexed in slices, and one edit reads only that row again", async () => {
  const read = new Set();
  const titles = Array.from({ length: 30_000 }, (_, number) => ({
    id: `t${number}`,
    title: `Volume ${(number * 7919) % 30_000}`,
    get author() {
      read.add(this.id);
      return "Anonymous";
    },
  }));
  const index = new CatalogueIndex();
  const building = index.apply(insertsOf(rowsOf(titles)), true);
  await new Promise((resolve) => setImmediate(resolve));
  expect(read.size).toBeLessThan(titles.length);
  await building;
  expect(found(index, "", 30_000)).toEqual(titles.map(({ title }) => title).sort());

  read.clear();
  await index.apply(
    changesBetween(rowsOf(titles), rowsOf(titles.with(5, { id: "t5", title: "Zebra", author: "" }))),
    true,
  );
  expect(found(index, "zeb")).toEqual(["Zebra"]);
  expect([...read].filter((id) => id !== "t5")).toEqual([]);
});
