import { readFileSync } from "node:fs";
import { join } from "node:path";
import { sql } from "kysely";
import { expect, onTestFinished, test } from "vitest";
import { ACCOUNT_ROUTES } from "../../../shared/library/accounts.ts";
import * as messages from "../../../shared/library/messages.ts";
import { migrate, SCHEMA_VERSION } from "../../../sync-server/library/database/migrate.ts";
import { openDatabase } from "../../../sync-server/library/database/open-database.ts";
import { LIBRARY_TABLES } from "../../../sync-server/library/database/tables.ts";
import { onEachDatabase } from "../../support/database.ts";
import { configOf, credentialsOf, openNode } from "./http-library.ts";
import { inOrderOfId, plainRecount } from "./plain-recount.ts";

async function connect(database) {
  const db = await openDatabase(configOf(database));
  onTestFinished(() => db.destroy());
  return db;
}

async function loadSchema1(database) {
  const db = await connect(database);
  for (const part of [database.kind === "SQLite" ? "sqlite" : "postgres", "rows"]) {
    const script = readFileSync(join(import.meta.dirname, `fixtures/schema-1.${part}.sql`), "utf8");
    for (const statement of script.trim().split(";\n")) await sql.raw(statement).execute(db);
  }
  return db;
}

async function columnsOf(db) {
  const tables = await db.introspection.getTables();
  return Object.fromEntries(tables.map(({ name, columns }) => [name, columns]));
}

onEachDatabase((fresh) => {
  test("a library stored at schema 1 opens with its accounts and data", async () => {
    const database = await fresh();
    const db = await loadSchema1(database);
    const ada = (await openNode(database, { demo: false })).visitor();
    await ada.succeed(ACCOUNT_ROUTES.signIn, credentialsOf("Ada"));

    expect(await ada.ask(messages.LibrarySettings())).toMatchObject({ name: "Stored Library" });
    expect(await ada.ask(messages.SearchCatalogue({ text: "bronte" }))).toMatchObject({ total: 2 });
    expect(await ada.ask(messages.MyQueue())).toMatchObject([{ title: "Emma" }]);
    expect(await ada.ask(messages.MyHolds())).toMatchObject([{ book: { title: "Emma" } }]);
    expect(await ada.ask(messages.MyRecommendations())).toMatchObject([{ title: "Villette" }]);
    expect(await ada.ask(messages.SubscriptionDetails())).toMatchObject({ address: { postcode: "AB1 2CD" } });
    expect(await ada.ask(messages.MyBooksAtHome())).toMatchObject([{ loanId: "second" }]);
    expect(inOrderOfId(await ada.ask(messages.UnavailableTitles))).toEqual(await plainRecount(db));
    expect(await ada.send(messages.CheckIn({ barcode: "B1" }))).toEqual({ status: "accepted" });
    expect(await ada.ask(messages.MyBooksAtHome())).toEqual([]);
  });

  test("a migrated library has the tables of a new one, and they are all listed", async () => {
    const [stored, made] = [await loadSchema1(await fresh()), await connect(await fresh())];
    await migrate(stored);
    await migrate(made);

    const columns = await columnsOf(made);
    expect(await columnsOf(stored)).toEqual(columns);
    const notBackedUp = /^(books_search.*|library_schema|nodes)$/;
    const holdingData = Object.keys(columns).filter((name) => !notBackedUp.test(name));
    expect(holdingData.sort()).toEqual([...LIBRARY_TABLES].sort());
  });

  test("a newer schema is refused, and the message says what to do", async () => {
    const database = await fresh();
    const db = await loadSchema1(database);
    await db
      .insertInto("library_schema")
      .values({ version: SCHEMA_VERSION + 1 })
      .execute();
    await expect(openNode(database, { demo: false })).rejects.toThrow(/newer Alexandria.*Upgrade/);
  });

  test("a migration that fails half way leaves nothing behind", async () => {
    const db = await connect(await fresh());
    await sql`create table holds (of_another_program integer)`.execute(db);
    await expect(migrate(db)).rejects.toThrow(/holds.*already exists/);
    expect(Object.keys(await columnsOf(db))).toEqual(["holds"]);
  });
});
