import fc from "fast-check";
import { sql } from "kysely";
import { expect, test } from "vitest";
import { SEARCH_PAGE_SIZE } from "../../../shared/library/search.ts";
import { searchTextOf } from "../../../shared/library/search-words.ts";
import { indexWordsOf, wordsOf } from "../../../shared/library/words.ts";
import { migrate } from "../../../sync-server/library/database/migrate.ts";
import { insertTitles } from "../../../sync-server/library/features/catalogue/add-titles.ts";
import { search } from "../../../sync-server/library/features/search/search.ts";
import { CatalogueIndex } from "../../../web/library/features/catalogue/catalogue-index.ts";
import { freshDatabase } from "../../support/database.ts";
import { insertsOf } from "../desk/row-changes.ts";

/** One catalogue on a device, on SQLite and on PostgreSQL. Each search checks that the three agree. */
async function catalogueOf(books) {
  const titles = books.map(([title, author = "", isbn], id) => ({ id: `${id}`, title, author, isbn }));
  const index = new CatalogueIndex();
  await index.apply(insertsOf(new Map(titles.map((title) => [title.id, title]))), true);
  const databases = [];
  for (const kind of ["SQLite", "PostgreSQL"] as const) {
    const db = await (await freshDatabase(kind)).open();
    await migrate(db);
    await insertTitles({ db }, titles);
    databases.push(db);
  }
  const summary = (list, { total, near }) => ({ ids: list.map(({ id }) => id), total, near });
  return async (text, without?: string) => {
    const keep = without ? ({ title }) => title !== without : undefined;
    const local = index.get().search(text, SEARCH_PAGE_SIZE, keep);
    for (const db of databases) {
      const where = without ? sql`title <> ${without}` : undefined;
      const served = await search(db, text, 1, { where });
      expect(summary(served.books, served), text).toEqual(summary(local.titles, local));
    }
    return { ...local, titles: local.titles.map(({ title }) => title) };
  };
}

const BOOKS = [
  ["A Farewell to Arms", "Hemingway, Ernest"],
  ["Ulysses", "James Joyce"],
  ["Personal Memoirs", "Ulysses S. Grant"],
  ["Jane Eyre", "Charlotte Brontë", "9780141441146"],
  ["Happy Ever After", "Jane Eyerman"],
  ["Murder in the Cathedral", "Eliot, T. S."],
  ["Four Quartets", "TS Eliot"],
  ["The Waste Land", "Eliot, Thomas Stearns"],
  ["Adam Bede", "George Eliot", "9780804429573"],
  ["The Hobbit", "J.R.R. Tolkien"],
  ["Habit"],
  ["Harry Potter and the Goblet of Fire"],
  ["The Lord of the Rings", "John Ronald Reuel Tolkien"],
  ["To Kill a Mockingbird"],
  ["Spider-Man"],
  ["Water\u200bBabies"],
  ["Mat\u0e34ilda"],
  ["War and Peace"],
  ["Peace after War"],
  ["Pride & Prejudice"],
  ["Guerre et paix"],
  ["Crime and Punishment", "Dostoyevsky"],
  ["Идиот", "Достоевский"],
  ["Dune"],
  ["June"],
  ["1984"],
  ["Fahrenheit 451"],
  ["Henry VIII"],
  ["الأيام", "طه حسين"],
  ["مدينة الملح"],
  ["الحرب والسلام"],
  ["رسالة إلى ليلى ١٩٤٨"],
  ["แฮร์รี่พอตเตอร์กับศิลาอาถรรพ์"],
  ["ลูกหมูสามตัว"],
  ["ลูกหมีน้อย"],
  ["กินข้าว"],
  ["ตามข่าว"],
  ["ປະຫວັດສາດລາວ"],
  ["ប្រវត្តិ\u200bសាស្ត្រខ្មែរ"],
  ["မြန်မာ့သမိုင်း"],
];
const ELIOTS = ["Four Quartets", "Murder in the Cathedral", "The Waste Land"];

test("another way to write the same thing is an exact match", async () => {
  const find = await catalogueOf(BOOKS);
  const expected = [
    [ELIOTS, "TS Eliot", "T.S. Eliot", "t s eliot", "eliot ts"],
    [["The Hobbit", "The Lord of the Rings"], "JRR Tolkien", "j. r. r. tolkien"],
    [["Jane Eyre"], "0141441143", "0-14-144114-3", "ISBN 0 14 144114 3", "ISBN-13: 978‑0‑14‑144114‑6"],
    [["Adam Bede"], "0-8044-2957-X", "080442957x"],
    [["War and Peace", "Peace after War"], "war & peace"],
    [["Pride & Prejudice"], "pride and prejudice"],
    [["Guerre et paix"], "guerre & paix"],
    [["Spider-Man"], "spiderman", "spider man"],
    [["Water\u200bBabies"], "babies", "water babies", "waterbabies"],
    [["Mat\u0e34ilda"], "matilda", "\u0e48matilda"],
    [["الأيام"], "أيام", "ايام", "الايام", "الأ", "ٱلْأَيَّـام"],
    [["مدينة الملح"], "المدينة", "مدينه ملح", "مدینه"],
    [["الحرب والسلام"], "سلام", "السلام", "حرب والسلام"],
    [["رسالة إلى ليلى ١٩٤٨"], "ليلي", "1948"],
    [["แฮร์รี่พอตเตอร์กับศิลาอาถรรพ์"], "ศิลา", "พอตเต", "แฮร์รี่ พอตเตอร์", "อาถรรพ์"],
    [["ลูกหมูสามตัว"], "หมู"],
    [["ตามข่าว", "กินข้าว"], "ข่าว"],
    [["ປະຫວັດສາດລາວ"], "ລາວ"],
    [["ប្រវត្តិ\u200bសាស្ត្រខ្មែរ"], "ខ្មែរ", "ប្រវត្តិសាស្ត្រ"],
    [["မြန်မာ့သမိုင်း"], "သမိုင်း"],
  ];
  for (const [titles, ...texts] of expected) {
    for (const text of texts) expect(await find(text), text).toEqual({ titles, total: titles.length });
  }
});

test("a slip finds what was meant, the likeliest first, and is marked as near", async () => {
  const find = await catalogueOf(BOOKS);
  const expected = [
    [["A Farewell to Arms"], "hemmingway", "hemmin", "gemingway", "emingway", "ehmingway", "farewell to ars"],
    [["Ulysses", "Personal Memoirs"], "ulyses", "ulsy"],
    [["Jane Eyre"], "eyer bronte", "jnae eyre", "june eyre", "jane eyre by bronte", "jnae eyre by bronte"],
    [["Dune"], "the dune"],
    [["The Hobbit", "Habit"], "hobit"],
    [["The Hobbit"], "teh hobbit", "jrr tolkein hobit"],
    [
      ["Harry Potter and the Goblet of Fire"],
      "harrypotter",
      "harrypott",
      "hary poter and the goblet of fire",
    ],
    [["The Lord of the Rings"], "lordoftherings"],
    [["To Kill a Mockingbird"], "mocking bird"],
    [["Crime and Punishment"], "dostoevski"],
    [["Идиот"], "дастоевский"],
    [["Fahrenheit 451"], "farenheit 451"],
  ];
  for (const [titles, ...texts] of expected) {
    for (const text of texts)
      expect(await find(text), text).toEqual({ titles, total: titles.length, near: true });
  }
  const findEyre = await catalogueOf([["Ever After", "Jane Doe"], ["Ever More"], ["Jane Eyre"]]);
  expect((await findEyre("jane eyer")).titles).toEqual(["Jane Eyre", "Ever After"]);
});

test("near matches never pad a result, stand in for a title that is filtered out, or change a number", async () => {
  const find = await catalogueOf(BOOKS);
  expect(await find("dune")).toEqual({ titles: ["Dune"], total: 1 });
  expect(await find("dune", "Dune")).toEqual({ titles: [], total: 0 });
  expect(await find("hobit", "The Hobbit")).toEqual({ titles: ["Habit"], total: 1, near: true });
  const numbers = [
    "1985",
    "19 84",
    "fahrenheit 415",
    "henry xiii",
    "9780141441147",
    "0141441144",
    "0141441134",
  ];
  for (const text of [...numbers, "wax", "zzzzzz", "^", "|", "·"]) {
    expect(await find(text), text).toEqual({ titles: [], total: 0 });
  }
});

test("no character between two letters hides a word that a plain scan finds", () => {
  const hiding = [];
  for (let code = 1; code < 0x10000; code++) {
    const title = `x${String.fromCharCode(code)}y`;
    const words = searchTextOf({ title, author: "" }).split(" ");
    const plain = indexWordsOf(title).filter((word) => /^[xy]+$/.test(word));
    if (!plain.every((word) => words.includes(word))) hiding.push(code.toString(16));
  }
  expect(hiding).toEqual([]);
});

test("the device and both databases agree on any text, and miss nothing that a plain scan finds", async () => {
  const unit = fc.constantFrom(..."aAbBéÉßzZ09 '’-_%\\\":*&|^·!()жЖ猫한😀𐐀\u0301\0الةกู่");
  const word = fc.string({ unit: fc.constantFrom(..."abcde"), minLength: 1, maxLength: 9 });
  const words = fc.array(word, { minLength: 1, maxLength: 4 }).map((list) => list.join(" "));
  const stored = fc.oneof(
    words,
    fc.string({ unit }).map((text) => text.replaceAll("\0", "")),
  );
  // In one draw: 400 draws from the same seed would repeat the searches, and none would have a slip.
  const [books] = fc.sample(fc.array(fc.tuple(stored, stored), { minLength: 400, maxLength: 400 }), 1);
  const indexed = books.map((book) => indexWordsOf(book.join(" ")));
  const find = await catalogueOf(books);

  let nearCount = 0;
  await fc.assert(
    fc.asyncProperty(fc.oneof(words, fc.string({ unit, maxLength: 5 })), async (text) => {
      const { total, near } = await find(text);
      if (near) nearCount += 1;
      if (!/^[a-e ]+$/.test(text)) return;
      const plain = indexed.filter((has) =>
        wordsOf(text).every((start) => has.some((one) => one.startsWith(start))),
      );
      expect(near ? 0 : total).toBeGreaterThanOrEqual(plain.length);
    }),
    { numRuns: 200 },
  );
  expect(nearCount).toBeGreaterThan(0);
});
