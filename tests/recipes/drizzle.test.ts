import Sqlite from "better-sqlite3";
import { eq, sql } from "drizzle-orm";
import * as pg from "drizzle-orm/pg-core";
import { drizzle as onPostgres } from "drizzle-orm/pg-proxy";
import * as sqlite from "drizzle-orm/sqlite-core";
import { drizzle as onSqlite } from "drizzle-orm/sqlite-proxy";
import { CamelCasePlugin, Kysely, SqliteDialect } from "kysely";
import { expect, onTestFinished, test } from "vitest";
import { drizzleProxy } from "../../sync-server/bus/index.ts";
import { Fence } from "../../sync-server/bus/runtime/fence.ts";
import { freshDatabase, onEachDatabase } from "../support/database.ts";
import { gate, startNode } from "../unit/server/support/test-node.ts";
import { step } from "../unit/server/support/wire-client.ts";
import { RecipeApp } from "./recipe-app.ts";
import { startTestBus } from "./test-bus.ts";

const causeOf = (running) => running.then(() => "no error").catch((error) => (error.cause ?? error).message);

onEachDatabase((fresh, kind) => {
  const [drizzle, table, { text, integer }] =
    kind === "SQLite" ? [onSqlite, sqlite.sqliteTable, sqlite] : [onPostgres, pg.pgTable, pg];
  const tallies = table("tallies", { id: text(), value: integer() });
  const orm = (db) => drizzle(drizzleProxy(db), { schema: { tallies } });
  const raw = (db, statement) => orm(db)[kind === "SQLite" ? "run" : "execute"](sql.raw(statement));
  async function withTally(db) {
    await raw(db, "create table tallies (id text primary key, value integer)");
    await orm(db).insert(tallies).values({ id: "a", value: 0 });
    return db;
  }

  test("the recipe's join tells two id columns apart, and its insert is undone with the rejected batch", async () => {
    const postgresUrl = kind === "PostgreSQL" ? (await fresh()).location : undefined;
    const app = await RecipeApp.create("Drizzle");
    onTestFinished(() => app.close());
    if (postgresUrl) app.replace("server/handlers.ts", "sqlite", "pg");
    if (postgresUrl) expect(await app.checkTypes()).toBe("");
    const { bus, phone, AddTask, Tasks, Projects } = await startTestBus(app, { postgresUrl });
    const paint = { id: "t1", project: "home", title: "Paint" };
    await phone.send(AddTask(paint));

    const { outcome } = await phone.send(
      AddTask({ id: "t2", project: "work", title: "File" }),
      AddTask({ ...paint, id: "t3" }),
    );
    expect(await outcome).toMatchObject({ status: "rejected", reason: "Home has this already, as task t1." });
    expect(await bus.db.selectFrom("tasks").selectAll().execute()).toEqual([paint]);
    expect([...(await phone.read(Tasks)).values()]).toEqual([paint]);
    expect((await phone.read(Projects)).get("work")).toEqual({ id: "work", name: "Work" });
  });

  test("one row, no row and a returned row are read rightly, whatever plugins Kysely has", async () => {
    const db = (await withTally(await (await fresh()).open())).withPlugin(new CamelCasePlugin());
    const find = (id) => orm(db).query.tallies.findFirst({ where: eq(tallies.id, id) });
    expect([await find("a"), await find("b")]).toEqual([{ id: "a", value: 0 }, undefined]);
    expect(await orm(db).update(tallies).set({ value: 7 }).returning()).toEqual([{ id: "a", value: 7 }]);
    expect(await db.selectFrom("tallies").selectAll().execute()).toEqual([{ id: "a", value: 7 }]);
  });

  test("Drizzle cannot end the batch's transaction, or write once its handler has ended", async () => {
    const node = await startNode(await fresh());
    await withTally(node.db);
    let kept: Kysely<unknown>;
    const refusals = [];
    node.steps.try = async ({ db }) => {
      kept = db;
      for (const statement of ["commit", " ROLLBACK;", "begin"])
        refusals.push(await causeOf(raw(db, statement)));
      await raw(db, "savepoint own");
      await orm(db).delete(tallies);
      await raw(db, "rollback to savepoint own");
    };
    expect(await node.client().run(step("try"))).toEqual({ status: "accepted" });
    expect(refusals).toEqual(Array(3).fill(expect.stringContaining("cannot begin or end a transaction")));
    expect(await causeOf(orm(kept).delete(tallies))).toContain("This handler has ended");
    expect(await orm(node.db).$count(tallies)).toBe(1);
  });

  test("in an answer, Drizzle reads and cannot write", async () => {
    const db = new Fence({ readOnly: true }).around(await withTally(await (await fresh()).open()));
    expect(await causeOf(orm(db).update(tallies).set({ value: 1 }))).toContain("An answer changes nothing");
    const ids = orm(db)
      .$with("ids")
      .as(orm(db).select({ id: tallies.id }).from(tallies));
    expect(await causeOf(orm(db).with(ids).delete(tallies))).toContain("An answer changes nothing");
    const lookalike = { text: sql`(replace('a) update', 'a', 'b'))` };
    expect(await orm(db).with(ids).select(lookalike).from(ids)).toEqual([{ text: "b) updbte" }]);
    expect(await orm(db).select().from(tallies)).toEqual([{ id: "a", value: 0 }]);
  });

  test("the error queue has the database's own error, which Drizzle has wrapped", async () => {
    const node = await startNode(await fresh(), { settings: { tries: 1 } });
    await withTally(node.db);
    // The wrapper repeats the parameters, and these would fill the entry.
    const rows = Array.from({ length: 2000 }, () => ({ id: "a", value: 1 }));
    node.steps.twin = ({ db }) => orm(db).insert(tallies).values(rows);
    expect(await node.client().run(step("twin"))).toMatchObject({ status: "failed" });
    const [{ error }] = await node.server.errors.list();
    expect(error).toMatch(/^Error: Failed query.*Caused by: .*unique constraint/is);
  });

  // SQLite has one writer at a time, and so no conflicts.
  if (kind === "SQLite") return;

  test("a conflict that Drizzle has wrapped is retried, and costs no try", async () => {
    const node = await startNode(await fresh(), { settings: { tries: 1 } });
    await withTally(node.db);
    const slow = gate();
    const increment =
      (pause) =>
      async ({ db }) => {
        const [{ value }] = await orm(db).select().from(tallies);
        await pause?.();
        await orm(db)
          .update(tallies)
          .set({ value: value + 1 });
      };
    Object.assign(node.steps, { slow: increment(slow.pass), quick: increment() });
    const first = node.client("ann").run(step("slow"));
    await slow.reached;
    await node.client("ben").run(step("quick"));
    slow.open();
    expect(await first).toEqual({ status: "accepted" });
    expect(await orm(node.db).select().from(tallies)).toEqual([{ id: "a", value: 2 }]);
  });
});

test("PostgreSQL's dates, intervals and large integers reach Drizzle unchanged, in any time zone", async () => {
  const { TZ } = process.env;
  process.env.TZ = "Asia/Tokyo";
  onTestFinished(() => (TZ ? Object.assign(process.env, { TZ }) : delete process.env.TZ));
  const orm = onPostgres(drizzleProxy(await (await freshDatabase("PostgreSQL")).open()));
  const values = pg.pgTable("vals", {
    at: pg.timestamp(),
    day: pg.date(),
    days: pg.date().array(),
    span: pg.interval(),
    big: pg.bigint({ mode: "bigint" }),
    data: pg.jsonb(),
  });
  await orm.execute(
    "create table vals (at timestamp, day date, days date[], span interval, big bigint, data jsonb)",
  );
  const row = {
    at: new Date("2030-01-01T00:30:00Z"),
    day: "2030-01-01",
    days: ["2030-01-02"],
    span: "2 days",
    big: 2n ** 62n + 1n,
    data: { tags: ["a"] },
  };
  await orm.insert(values).values(row);
  expect(await orm.select().from(values)).toEqual([row]);
  expect(await orm.execute("select day, big from vals")).toEqual([{ day: row.day, big: `${row.big}` }]);
});

test("on a Kysely that gives rows by name, Drizzle fails and does not misread them", async () => {
  const db = new Kysely({ dialect: new SqliteDialect({ database: new Sqlite(":memory:") }) });
  onTestFinished(() => db.destroy());
  expect(await causeOf(onSqlite(drizzleProxy(db)).all(sql`select 1`))).toContain(
    "openSqlite or openPostgres",
  );
});
