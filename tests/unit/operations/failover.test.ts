import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Kysely, sql } from "kysely";
import { expect, onTestFinished, test } from "vitest";
import { openPostgres } from "../../../sync-server/bus/index.ts";
import { freshDatabase } from "../../support/database.ts";
import { execute, startPostgres } from "../../support/postgres.ts";
import { startDatabaseLink } from "./database-link.ts";
import { libraryProcess, moveTo, signIn, streetOf } from "./library-process.ts";

async function backendOf(db: Kysely<unknown>) {
  return (await sql<{ pid: number }>`select pg_backend_pid() as pid`.execute(db)).rows[0]?.pid;
}

test("while PostgreSQL is read-only /healthz says so, and afterwards writes work again", async () => {
  const database = await freshDatabase("PostgreSQL");
  const server = await (await libraryProcess(database)).start();
  const phone = await signIn(server.url);
  await phone.poll();
  const name = new URL(database.location).pathname.slice(1);
  const admin = (statement: string) => execute(new URL("postgres", database.location).href, statement);
  const health = async () => (await fetch(`${server.url}/healthz`)).status;

  await admin(`alter database ${name} set default_transaction_read_only = on`);
  await admin(`select pg_terminate_backend(pid, 10000) from pg_stat_activity where datname = '${name}'`);
  await expect.poll(() => phone.ask({ name: "SubscriptionDetails", key: "details" })).toHaveProperty("data");
  const batch = phone.batch(moveTo("1 After Road"));
  expect((await phone.send([batch])).status).toBe(503);
  expect(await health()).toBe(503);

  await admin(`alter database ${name} reset default_transaction_read_only`);
  // A background task may have opened one more read-only connection in between.
  await expect
    .poll(() => phone.deliver(batch))
    .toMatchObject({ outcomes: [{ outcome: { status: "accepted" } }] });
  expect(await streetOf(phone)).toBe("1 After Road");
  await expect.poll(health).toBe(200);
});

test("one write that a standby refuses moves the whole pool to the new primary", async () => {
  const standby = await startPostgres({ fsync: "off" });
  onTestFinished(() => standby.close());
  const { rows } = await execute(standby.url, "show data_directory");
  await standby.stop();
  writeFileSync(join(rows[0].data_directory, "standby.signal"), "");
  // It never says that it is ready for more than reading, which is what `start` waits for.
  standby.start().catch(() => {});
  await expect.poll(() => execute(standby.url, "select 1")).toBeDefined();
  const link = await startDatabaseLink(standby.url);
  const db = openPostgres(link.url);
  onTestFinished(() => db.destroy());
  const write = () => db.transaction().setIsolationLevel("serializable").execute(backendOf);
  await Promise.all([backendOf(db), backendOf(db), backendOf(db)]);

  link.leadTo((await freshDatabase("PostgreSQL")).location);
  await expect(write()).rejects.toThrow("hot standby");
  await Promise.all([write(), write(), write()]);
});

test("a write that a transaction refuses because it asked to be read-only costs no connection", async () => {
  const db = await (await freshDatabase("PostgreSQL")).open();
  const before = await backendOf(db);
  const reading = db.transaction().setAccessMode("read only");
  await expect(reading.execute((trx) => sql`create table t ()`.execute(trx))).rejects.toMatchObject({
    code: "25006",
  });
  expect(await backendOf(db)).toBe(before);
});
