import { sql } from "kysely";
import { expect, onTestFinished, test } from "vitest";
import { openPostgres } from "../../../sync-server/bus/index.ts";
import { createAlertCheck } from "../../../sync-server/library/operations/alerts.ts";
import { ErrorRates } from "../../../sync-server/library/operations/error-rates.ts";
import { startPgBouncer } from "../../cluster/pgbouncer.ts";
import { freshDatabase } from "../../support/database.ts";
import { need } from "../../support/programs.ts";
import { openNode } from "../library/http-library.ts";
import { startDatabaseLink } from "./database-link.ts";
import { libraryProcess, moveTo, signIn } from "./library-process.ts";

// These wait out real deadlines, so each test lets several run at once.

const TOKEN = "a-token-for-the-scraper";

test("when PostgreSQL goes silent under a warm pool, health, metrics and a send all answer, and the send works later", async () => {
  const database = await freshDatabase("PostgreSQL");
  const link = await startDatabaseLink(database.location);
  const env = { DATABASE_URL: link.url, METRICS_TOKEN: TOKEN };
  const server = await (await libraryProcess(undefined, { env })).start();
  const phone = await signIn(server.url);
  const get = (path: string) => fetch(server.url + path, { headers: { authorization: `Bearer ${TOKEN}` } });
  await Promise.all(Array.from({ length: 20 }, () => get("/healthz")));

  link.goSilent();
  const batch = phone.batch(moveTo("1 Quiet Road"));
  const [sent, health, metrics] = await Promise.all([phone.send([batch]), get("/healthz"), get("/metrics")]);
  expect([sent.status, health.status]).toEqual([503, 503]);
  expect(await metrics.text()).toContain("alexandria_database_up 0\n");

  link.leadTo(database.location);
  await expect
    .poll(() => phone.send([batch]))
    .toMatchObject({ outcomes: [{ outcome: { status: "accepted" } }] });
  expect((await get("/healthz")).status).toBe(200);
});

test("a database that answers nothing raises the alert and fails /healthz, on SQLite and on PostgreSQL", async () => {
  need("PostgreSQL");
  const stall = async (kind: "SQLite" | "PostgreSQL") => {
    const node = await openNode(await freshDatabase(kind), { demo: false });
    const heard: string[] = [];
    const check = createAlertCheck(node, new ErrorRates(), ({ status, id }) => heard.push(`${status} ${id}`));
    // On SQLite this holds the only connection.
    const holder = await node.db.startTransaction().execute();
    try {
      if (kind === "PostgreSQL") await sql`lock table library, bus_errors`.execute(holder);
      const [health] = await Promise.all([
        node.app.request("/healthz"),
        expect(check(0)).rejects.toThrow("did not answer"),
        expect(check(60_000)).rejects.toThrow("did not answer"),
      ]);
      expect(health.status).toBe(503);
      expect(node.errors.splice(0)).toHaveLength(1);
    } finally {
      await holder.rollback().execute();
    }
    await check(120_000);
    expect(heard).toEqual(["firing database", "cleared database"]);
  };
  await Promise.all([stall("SQLite"), stall("PostgreSQL")]);
});

test("a statement on a lost connection ends and its locks go, while slow ones go on, direct or through a pooler", async () => {
  const { location } = await freshDatabase("PostgreSQL");
  const link = await startDatabaseLink(location);
  const pooler = await startPgBouncer({ port: Number(new URL(location).port) } as never);
  const [lost, direct, pooled] = [openPostgres(link.url), openPostgres(location), openPostgres(pooler.url)];
  onTestFinished(async () => {
    await Promise.all([lost.destroy(), direct.destroy(), pooled.destroy()]);
    await pooler.close();
  });
  const lock = sql`select pg_advisory_xact_lock(1)`;
  await Promise.all([lock.execute(lost), lock.execute(lost), lock.execute(lost)]);
  const cutOff = await lost.startTransaction().execute();
  await lock.execute(cutOff);
  const idle = await direct.startTransaction().execute();

  link.loseOpenConnections();
  await Promise.all([
    expect(cutOff.rollback().execute()).rejects.toMatchObject({ code: "ETIMEDOUT" }),
    sql`select pg_sleep(7)`.execute(direct),
    sql`select pg_sleep(7)`.execute(pooled),
  ]);
  await idle.commit().execute();
  await lock.execute(lost);
});
