import { sql } from "kysely";
import { expect, test } from "vitest";
import { placeholderTitle } from "../../../shared/library/catalogue.ts";
import * as m from "../../../shared/library/messages.ts";
import { freshDatabase, onEachDatabase } from "../../support/database.ts";
import { greyJpeg, isbnOf, KIDNAPPED, MIDDLEMARCH } from "../../support/open-library-mock.ts";
import { scan, startLookups, switchTo } from "./lookup-library.ts";
import { ACCEPTED, DAY } from "./test-library.ts";

const DETAILS = {
  title: "Kidnapped",
  author: "Robert Louis Stevenson",
  year: 1994,
  publisher: "Puffin",
  subjects: ["Adventure stories", "Scotland"],
  description: "An heir is carried off to sea.",
};
const FILLED = { id: "k", isbn: KIDNAPPED, ...DETAILS, cover: expect.any(String) };
const OTHER_BOOK = {
  id: "k",
  isbn: MIDDLEMARCH,
  title: "Middlemarch: a study of provincial life",
  author: "George Eliot",
};

const edit = (changes) => m.EditTitle({ id: "k", changes });
const renumber = (isbn) => edit({ isbn, title: placeholderTitle(isbn) });
const storedChunks = async ({ db }) => (await sql`select file from bus_file_chunks`.execute(db)).rows.length;

async function startWithScan() {
  const library = await startLookups(await freshDatabase("SQLite"));
  await library.desk.run(...scan("k", KIDNAPPED));
  return library;
}

onEachDatabase((fresh) => {
  test("a title scanned offline is there at once, waits for the switch, and then gets its details and cover", async () => {
    const { bus, deviceOf, site, pass, desk, title } = await startLookups(await fresh());
    await desk.read(m.Catalogue);
    desk.goOffline();
    await desk.send(...scan("k", KIDNAPPED), ...scan("unknown", isbnOf(9)));
    expect(await title("k")).toEqual({ id: "k", title: `ISBN ${KIDNAPPED}`, author: "", isbn: KIDNAPPED });
    await desk.goOnline();
    await pass(DAY);
    expect(site.requests).toEqual([]);

    await desk.run(switchTo(true));
    await pass();
    const ann = await deviceOf("ann");
    expect(await title("k", ann)).toEqual(FILLED);
    expect(await title("unknown")).toMatchObject({ title: `ISBN ${isbnOf(9)}`, unknownIsbn: isbnOf(9) });
    expect(JSON.stringify(await ann.read(m.SearchCatalogue({ text: "stevenson" })))).toContain("Kidnapped");
    const { blob } = await ann.readFile((await title("k")).cover);
    expect([blob.type, Buffer.from(await blob.arrayBuffer())]).toEqual(["image/jpeg", greyJpeg()]);
    expect(site.requests[0].userAgent).toBe("AlexandriaLendingLibrary (desk@library.example)");

    await desk.run(m.RemoveTitle({ id: "k" }));
    await pass(DAY);
    expect([await storedChunks(bus), site.requests.length]).toEqual([0, 3]);
  });
});

test.each([
  ["a typed field", [edit({ author: "RLS", shelf: "A" })], { ...FILLED, author: "RLS", shelf: "A" }],
  ["a typed title", [edit({ title: "David Balfour" })], { ...FILLED, title: "David Balfour" }],
  ["a cleared field", [edit({ year: 1886 }), edit({ year: null })], { ...FILLED, year: undefined }],
  ["a removed cover", [m.SetCover({ bookId: "k", cover: null })], { ...FILLED, cover: undefined }],
  ["a corrected ISBN", [renumber(MIDDLEMARCH)], OTHER_BOOK],
  [
    "a typed title and a corrected ISBN",
    [edit({ title: "M" }), renumber(MIDDLEMARCH)],
    { ...OTHER_BOOK, title: "M" },
  ],
  ["a removed title", [m.RemoveTitle({ id: "k" })], undefined],
])("%s gives the same result before, during and after the lookup", async (_, commands, expected) => {
  for (const moment of ["before", "/search.json", "/b/id/101-L.jpg", "after"]) {
    const { bus, site, pass, desk, title } = await startWithScan();
    const act = async () => expect(await desk.run(...commands)).toEqual(ACCEPTED);
    site.intercept = async (_response, { pathname }) => {
      if (pathname !== moment) return;
      site.intercept = undefined;
      await act();
    };
    if (moment === "before") await act();
    await desk.run(switchTo(true));
    await pass();
    if (moment === "after") await act();
    await pass();
    expect(await title("k"), moment).toEqual(expected);
    expect(await storedChunks(bus), moment).toBe(expected?.cover ? 1 : 0);
  }
});

test("a volunteer's own photo stays, whether it comes before the lookup's cover or after", async () => {
  const { bus, pass, desk, title } = await startWithScan();
  const photograph = async (bookId) => {
    const cover = await desk.client.attach(new Blob([bookId], { type: "image/jpeg" }));
    await desk.run(m.SetCover({ bookId, cover }));
    return cover;
  };
  const early = await photograph("k");
  await desk.run(...scan("late", KIDNAPPED), switchTo(true));
  await pass();
  const late = await photograph("late");
  await pass();
  expect([(await title("k")).cover, (await title("late")).cover]).toEqual([early, late]);
  expect(await storedChunks(bus)).toBe(2);
});

test("what a title was added with stays, and so do details that a person saw before changing the ISBN", async () => {
  const { pass, desk, title } = await startLookups(await freshDatabase("SQLite"));
  await desk.run(m.AddTitle({ id: "k", title: placeholderTitle(KIDNAPPED), isbn: KIDNAPPED, year: 1886 }));
  await desk.run(m.AddTitle({ id: "typed", title: "By hand", isbn: MIDDLEMARCH }), switchTo(true));
  await pass();
  await desk.run(edit({ isbn: MIDDLEMARCH }));
  await pass();
  expect(await title("k")).toEqual({ ...FILLED, year: 1886, isbn: MIDDLEMARCH });
  expect((await title("typed")).author).toBe("");
});

test("an old app that corrects an ISBN which was not found has the new one looked up", async () => {
  const { pass, desk, title } = await startLookups(await freshDatabase("SQLite"));
  await desk.run(...scan("k", isbnOf(9)), switchTo(true));
  await pass();
  await desk.run(edit({ isbn: KIDNAPPED }));
  await pass();
  expect(await title("k")).toEqual(FILLED);
});

test("two desks that scan one ISBN make one title, which stays until both have undone their scans", async () => {
  const { deviceOf, pass, desk, title } = await startWithScan();
  await desk.run(switchTo(true));
  await pass();
  const other = await deviceOf("lib");
  await other.run(...scan("k", KIDNAPPED, "second"));
  expect(await desk.read(m.BookDetails({ bookId: "k" }))).toMatchObject({ title: FILLED, copies: 2 });
  expect(await other.run(...scan("k", MIDDLEMARCH, "third"))).toMatchObject({ code: "isbn-changed" });

  await desk.run(m.UndoScan({ bookId: "k", barcode: "copy-k" }));
  expect(await title("k")).toEqual(FILLED);
  await other.run(m.UndoScan({ bookId: "k", barcode: "second" }));
  expect(await title("k")).toBeUndefined();
});

test("undoing a scan removes no title that was typed in, has been lent or is in a queue", async () => {
  const { deviceOf, lend, desk, title } = await startWithScan();
  await desk.run(...scan("lent", MIDDLEMARCH), lend("copy-lent", "ben"));
  await desk.run(m.CheckIn({ barcode: "copy-lent" }));
  await (await deviceOf("ann")).run(m.AddBookToQueue({ book: { id: "k", title: "", author: "" } }));
  for (const [bookId, barcode] of Object.entries({ emma: "EMMA", lent: "copy-lent", k: "copy-k" })) {
    expect(await desk.run(m.UndoScan({ bookId, barcode }))).toEqual(ACCEPTED);
    expect(await title(bookId), bookId).toBeDefined();
  }
});
