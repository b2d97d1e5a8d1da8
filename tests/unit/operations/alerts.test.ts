import { sql } from "kysely";
import { expect, onTestFinished, test } from "vitest";
import { openLibrary } from "../../../sync-server/library/host/open-library.ts";
import { createAlertCheck } from "../../../sync-server/library/operations/alerts.ts";
import { ErrorRates } from "../../../sync-server/library/operations/error-rates.ts";
import { signatureOf, summarise } from "../../../sync-server/library/operations/log.ts";
import { freshDatabase, onEachDatabase, type TestDatabase } from "../../support/database.ts";
import { execute } from "../../support/postgres.ts";

const SECOND = 1000;
const MINUTE = 60 * SECOND;

async function twoNodes({ env }: TestDatabase) {
  const heard: string[] = [];
  const open = async () => {
    const library = await openLibrary({
      demo: false,
      dataDir: env.DATA_DIR ?? "",
      databaseUrl: env.DATABASE_URL,
    });
    onTestFinished(() => library.close());
    const rates = new ErrorRates();
    const check = createAlertCheck(library, rates, ({ status, id }) => heard.push(`${status} ${id}`));
    return { db: library.db, rates, check };
  };
  const nodes = [await open(), await open()] as const;
  return {
    nodes,
    run: (statement: string) => sql.raw(statement).execute(nodes[0].db),
    /** What both nodes announce when they check at once. */
    async checkAt(now: number) {
      await Promise.allSettled(nodes.map(({ check }) => check(now)));
      return heard.splice(0);
    },
  };
}

onEachDatabase((fresh, kind) => {
  test("an alert for the error queue fires once across nodes, clears once, and can fire again", async () => {
    const { nodes, run, checkAt } = await twoNodes(await fresh());
    const fail = (id) =>
      run(`insert into bus_errors (id, payload, error, tries, failed_at) values ('${id}', '', '', 5, 0)`);
    expect(await checkAt(0)).toEqual([]);
    await fail("a");
    expect(await checkAt(MINUTE)).toEqual(["firing error-queue"]);
    await fail("b");
    expect(await checkAt(2 * MINUTE)).toEqual([]);
    expect(await nodes[1].db.selectFrom("alerts").select(["text", "since"]).execute()).toEqual([
      { text: expect.stringContaining("2 changes"), since: MINUTE },
    ]);
    await run("delete from bus_errors");
    expect(await checkAt(2 * MINUTE + 5 * SECOND)).toEqual([]);
    expect(await checkAt(3 * MINUTE)).toEqual(["cleared error-queue"]);
    await fail("c");
    expect(await checkAt(4 * MINUTE)).toEqual(["firing error-queue"]);
  });

  test("deferred messages raise an alert when they are minutes overdue, but not on a server that has just started", async () => {
    const { run, checkAt } = await twoNodes(await fresh());
    const dueAt = Date.now() - 6 * MINUTE;
    await run(`insert into bus_deferred (id, message, due_at, tries) values ('a', '{}', ${dueAt}, 0)`);
    expect(await checkAt(0)).toEqual([]);
    expect(await checkAt(MINUTE)).toEqual(["firing deferred-overdue"]);
    await run(`update bus_deferred set due_at = ${Date.now() - SECOND}`);
    expect(await checkAt(2 * MINUTE)).toEqual(["cleared deferred-overdue"]);
  });

  test("errors are not alerts until one recurs past a rate, and a node that never saw it does not clear it", async () => {
    const { nodes, checkAt } = await twoNodes(await fresh());
    for (let count = 1; count < 20; count++)
      for (const kind of ["one", "other"]) nodes[0].rates.count(kind, 0);
    expect(await checkAt(0)).toEqual([]);
    nodes[0].rates.count("one", 0);
    expect(await checkAt(5 * SECOND)).toEqual(["firing recurring-error: one"]);
    expect(await checkAt(10 * SECOND)).toEqual([]);
    expect(await checkAt(6 * MINUTE)).toEqual(["cleared recurring-error: one"]);
  });

  test("a database that stays unusable raises one alert on each node, and a short outage none", async () => {
    const { nodes, run, checkAt } = await twoNodes(await fresh());
    await run("alter table bus_errors rename to away");
    expect([...(await checkAt(0)), ...(await checkAt(10 * SECOND))]).toEqual([]);
    expect(await checkAt(MINUTE)).toEqual(["firing database", "firing database"]);
    for (let count = 0; count < 100; count++) nodes[0].rates.count("caused by the outage", MINUTE);
    await run("alter table away rename to bus_errors");
    expect(await checkAt(2 * MINUTE)).toEqual(["cleared database", "cleared database"]);
  });

  test("a database that can be read but not written raises the alert, and clears it only once a write works", async () => {
    const { nodes, run, checkAt } = await twoNodes(await fresh());
    const [fill, free] = {
      SQLite: ["pragma query_only = on", "pragma query_only = off"],
      PostgreSQL: [
        `create function full_disk() returns trigger language plpgsql as $$ begin raise disk_full; end $$;
         create trigger full_disk before insert on alerts for each row execute function full_disk();
         create trigger full_disk before insert on nodes for each row execute function full_disk()`,
        "drop function full_disk cascade",
      ],
    }[kind] as [string, string];
    await run(fill);
    for (let count = 0; count < 20; count++) nodes[0].rates.count("no room", 0);
    expect([...(await checkAt(0)), ...(await checkAt(10 * SECOND))]).toEqual([]);
    expect(await checkAt(MINUTE)).toEqual(["firing database"]);
    await run(free);
    expect(await checkAt(2 * MINUTE)).toEqual(["cleared database"]);
  });
});

test("a read-only PostgreSQL raises the alert on a library that nobody is using", async () => {
  const { location } = await freshDatabase("PostgreSQL");
  const { run, checkAt } = await twoNodes({ env: { DATABASE_URL: location } } as never);
  const name = new URL(location).pathname.slice(1);
  await run(`alter database ${name} set default_transaction_read_only = on`);
  await execute(
    new URL("postgres", location).href,
    `select pg_terminate_backend(pid, 10000) from pg_stat_activity where datname = '${name}'`,
  );
  await checkAt(0);
  expect(await checkAt(MINUTE)).toEqual(["firing database", "firing database"]);
});

test("an error's summary says where it was thrown, and repeats nothing that its message or its cause quotes", () => {
  const fail = (email: string) =>
    new TypeError(`No member ${email}\n    at ${email}`, { cause: new Error(email) });
  const [one, other] = ["zoe@example.org", "sam@example.org"].map((email) => summarise(fail(email)));
  expect(JSON.stringify(one)).not.toContain("example.org");
  expect(signatureOf(one as never)).toMatch(/^TypeError at alerts\.test\.ts:\d+$/);
  expect(signatureOf(one as never)).toBe(signatureOf(other as never));
  expect(JSON.stringify(summarise("zoe@example.org"))).not.toContain("example.org");
});
