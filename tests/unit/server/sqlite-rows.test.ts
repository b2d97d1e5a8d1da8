// A statement that has given many rows is read another way from its second run on.
import { sql } from "kysely";
import { expect, test } from "vitest";
import { markForDrizzle } from "../../../sync-server/bus/storage/drizzle-rows.ts";
import { freshDatabase } from "../../support/database.ts";

async function start() {
  const db = await (await freshDatabase("SQLite")).open<{ things: { id: number } }>();
  const run = async (text: string) => (await sql.raw(text).execute(db)).rows;
  await run(`create table things as with recursive ids (id) as (select 1 union all select id + 1 from ids limit 50)
    select id, 'é' || id as name, id / 4.0 as part, x'00ff' as bytes, null as missing from ids`);
  return { db, run };
}

test.each([
  ["of every type", "select * from things order by id desc"],
  ["with one name twice", "select id, name as id, part as '0' from things"],
  ["that a write returns", "update things set missing = 1 returning *"],
  ["for Drizzle", markForDrizzle("select * from things", "arrays")],
])("many rows %s are the same in each run", async (_, text) => {
  const { run } = await start();
  const first = await run(text);
  expect(first).toHaveLength(50);
  expect(await run(text)).toStrictEqual(first);
  expect(await run(text)).toStrictEqual(first);
});

test("their fields follow a change of the table", async () => {
  const { run } = await start();
  const fields = async () => Object.keys((await run("select * from things"))[0]);
  await fields();
  await fields();
  await run("alter table things drop column name");
  await run("alter table things rename column part to share");
  expect(await fields()).toEqual(["id", "share", "bytes", "missing"]);
});

test("the statement still streams objects, even after it has failed", async () => {
  const { db } = await start();
  const things = (json: string) => db.selectFrom("things").select(["id", sql`json(${json})`.as("json")]);
  await things("1").execute();
  await expect(things("{").execute()).rejects.toThrow("malformed JSON");
  const streamed = [];
  for await (const row of things("1").stream()) streamed.push(row);
  expect(streamed).toStrictEqual(await things("1").execute());
});
