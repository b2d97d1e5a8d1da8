import { expect, test } from "vitest";
import { ACCOUNT_ROUTES } from "../../../shared/library/accounts.ts";
import * as m from "../../../shared/library/messages.ts";
import { PUBLIC_ROUTES } from "../../../shared/library/public-catalogue.ts";
import { addTitles, insertTitles } from "../../../sync-server/library/features/catalogue/add-titles.ts";
import { enrol } from "../../../sync-server/library/features/members/membership.ts";
import { VisitorLimits } from "../../../sync-server/library/routes/visitor-limits.ts";
import { RowTable } from "../../../web/library/features/row-table.ts";
import { commonSubjects, filterFor, newestOf } from "../../../web/library/features/search/browsing.ts";
import { freshDatabase, onEachDatabase } from "../../support/database.ts";
import { openNode } from "./http-library.ts";

/** Oldest first. Emma is lent, and Walden has no copy. */
const TITLES = [
  {
    id: "persuasion",
    title: "Persuasion",
    author: "Austen, Jane",
    subjects: ["Love stories"],
    barcodes: ["P"],
  },
  {
    id: "emma",
    title: "Emma",
    author: "Jane Austen",
    subjects: ["LOVE STORIES"],
    description: "A matchmaker.",
    barcodes: ["SECRET-1"],
  },
  { id: "walden", title: "Walden", author: "Henry Thoreau", subjects: ["Nature"], barcodes: [] },
  { id: "letters", title: "Letters", author: "Anne Editor; Jane Austen", barcodes: ["L"] },
];

async function openCatalogue(database, { isPublic = true } = {}) {
  const node = await openNode(database, { demo: false });
  await node.server.transact(async (work) => {
    await work.session.settings.change({ publicCatalogue: isPublic });
    await addTitles(work, TITLES);
    await enrol(work, { id: "secret-id", name: "Secret Reader", email: "", card: "secret-card" });
    const lending = {
      loanId: "secret-loan",
      barcode: "SECRET-1",
      memberId: "secret-id",
      dueOn: "2999-01-01",
    };
    await work.session.desk.checkOut(lending, { at: work.now, client: "desk" });
  });
  return node;
}

const idsOf = (books) => books.map(({ id }) => id);

onEachDatabase((fresh) => {
  test("a visitor, a member and a member's device browse to the same books", async () => {
    const node = await openCatalogue(await fresh());
    const [visitor, member] = [node.visitor(), await node.signUp("Ann")];
    const titles = (await member.ask(m.Catalogue)).sort((one, other) => one.title.localeCompare(other.title));
    const out = idsOf(await member.ask(m.UnavailableTitles));

    for (const [ways, expected] of [
      [{ newest: true }, ["letters", "walden", "emma", "persuasion"]],
      [{ available: true }, ["letters", "persuasion"]],
      [{ subject: "love stories" }, ["emma", "persuasion"]],
      [{ subject: "Love" }, []],
      [{ subject: "%" }, []],
      [{ author: "Jane Austen" }, ["emma", "letters", "persuasion"]],
      [{ author: "Austen, Jane", subject: "Love stories", available: true }, ["persuasion"]],
    ]) {
      const asked = { text: "", ...ways };
      const kept = titles.filter(
        filterFor(ways, ways.available && ((id) => !out.includes(id))) ?? (() => true),
      );
      expect(idsOf(ways.newest ? newestOf(kept, 20) : kept), JSON.stringify(ways)).toEqual(expected);
      expect(idsOf((await visitor.succeed(PUBLIC_ROUTES.search, asked)).books)).toEqual(expected);
      expect(idsOf((await member.ask(m.SearchCatalogue(asked))).books)).toEqual(expected);
    }
    expect(idsOf(newestOf(titles, 2))).toEqual(["letters", "walden"]);
    const withWords = await visitor.succeed(PUBLIC_ROUTES.search, {
      text: "austen",
      available: true,
      newest: true,
    });
    expect(idsOf(withWords.books)).toEqual(["letters", "persuasion"]);
    expect(await visitor.succeed(PUBLIC_ROUTES.subjects)).toEqual({ subjects: ["Love stories", "Nature"] });
  });

  test("a visitor sees when a book is due, and nothing of who has it", async () => {
    const visitor = (await openCatalogue(await fresh())).visitor();
    const all = await visitor.succeed(PUBLIC_ROUTES.search, { text: "" });
    expect(all.books[0]).toEqual({
      id: "emma",
      title: "Emma",
      author: "Jane Austen",
      subjects: ["LOVE STORIES"],
      description: "A matchmaker.",
      unavailable: { id: "emma", copies: 1, dueOn: ["2999-01-01"] },
    });
    expect(JSON.stringify(all)).not.toMatch(/secret/i);
    for (const [field, value] of [
      ["text", "x".repeat(201)],
      ["page", 0],
      ["subject", "a\0"],
      ["available", "yes"],
    ]) {
      const answer = await visitor.call(PUBLIC_ROUTES.search, { text: "", [field]: value });
      expect(answer).toMatchObject({ status: 400, body: { error: { field } } });
    }
  });
});

test("the public routes give nothing until a librarian switches them on, signed in or not", async () => {
  const node = await openCatalogue(await freshDatabase("SQLite"), { isPublic: false });
  for (const visitor of [node.visitor(), await node.signUp("Ann")]) {
    expect(await visitor.succeed(ACCOUNT_ROUTES.about)).toMatchObject({ publicCatalogue: false });
    for (const [route, body] of [[PUBLIC_ROUTES.search, { text: "emma" }], [PUBLIC_ROUTES.subjects]]) {
      const answer = await visitor.call(route, body);
      expect([answer.status, answer.body]).toEqual([
        403,
        { error: expect.objectContaining({ code: "catalogue-off" }) },
      ]);
    }
  }
});

test("a visitor can turn only the first hundred pages, since later ones cost the server most", async () => {
  const node = await openCatalogue(await freshDatabase("SQLite"));
  const poems = Array.from({ length: 2001 }, (_, id) => ({ id: `${id}`, title: "Poems", author: "" }));
  await node.server.transact((work) => insertTitles(work, poems));
  const visitor = node.visitor();
  const last = await visitor.succeed(PUBLIC_ROUTES.search, { text: "poems", page: 100 });
  expect(last).toMatchObject({ total: 2001, pages: 100, books: { length: 20 } });
  expect(await visitor.call(PUBLIC_ROUTES.search, { text: "poems", page: 101 })).toMatchObject({
    status: 400,
    body: { error: { field: "page" } },
  });
});

test("a flood of searches is told when to come back, and signing in still works", async () => {
  const node = await openCatalogue(await freshDatabase("SQLite"));
  const visitor = node.visitor();
  const answers = await Promise.all(Array.from({ length: 320 }, () => visitor.call(PUBLIC_ROUTES.subjects)));
  const refused = answers.filter(({ status }) => status !== 200);
  expect(refused.length).toBeGreaterThanOrEqual(20);
  expect(refused.at(-1)).toMatchObject({ status: 429, body: { error: { code: "too-many-searches" } } });
  expect(refused.at(-1).headers.get("retry-after")).toMatch(/^([1-9]|10)$/);
  await node.signUp("Ann");
});

test("each address, and all together, have so many requests and so much time in ten seconds", async () => {
  let now = 0;
  const limits = new VisitorLimits(() => now);
  const served = async (count, addressOf, costMs = 0) => {
    const work = async () => {
      now += costMs;
    };
    const results = await Promise.allSettled(
      Array.from({ length: count }, (_, index) => limits.run(addressOf(index), work)),
    );
    return results.filter(({ status }) => status === "fulfilled").length;
  };
  expect(await served(310, () => "school")).toBe(300);
  expect(await served(800, (index) => `home ${index}`)).toBe(700);
  now += 10_000;
  expect(await served(50, () => "school", 100)).toBe(40);
  expect(await served(50, (index) => `home ${index}`, 100)).toBe(20);
});

test("a device offers each subject once, and drops one that no title has any more", () => {
  const table = new RowTable();
  table.apply(
    TITLES.map((row) => ({ type: "insert", key: row.id, row })),
    true,
  );
  expect(commonSubjects(table)).toEqual(["Love stories", "Nature"]);
  const [, emma, walden] = TITLES;
  table.apply(
    [
      { type: "update", key: "walden", previous: walden, row: { ...walden, subjects: ["Ponds"] } },
      { type: "delete", key: "emma", row: emma },
    ],
    true,
  );
  expect(commonSubjects(table)).toEqual(["Love stories", "Ponds"]);
});
