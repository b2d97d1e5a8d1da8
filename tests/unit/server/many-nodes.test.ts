import { sql } from "kysely";
import { expect, test } from "vitest";
import { postgresWakeups } from "../../../sync-server/bus/index.ts";
import { freshDatabase, onEachDatabase } from "../../support/database.ts";
import { spawnNode } from "./support/node-process.ts";
import { Noted } from "./support/notes-app.ts";
import { gate, NEVER_MS, startNode } from "./support/test-node.ts";
import { add, publish, statuses, step, textsOf } from "./support/wire-client.ts";

const PATIENT = { handlerTimeoutMs: 120_000, tries: 1 };

onEachDatabase((fresh) => {
  test("a poll on one node hears of a commit on another, with no wake-ups", async () => {
    const database = await fresh();
    const [here, there] = [await startNode(database), await startNode(database)];
    const bob = here.client("bob");
    await bob.subscribe("topic:news");
    for (const text of ["one", "two"]) {
      const poll = bob.hold();
      await here.holds(1);
      await there.client().run(publish("news", text));
      expect(textsOf(await poll, "topic:news")).toEqual([text]);
    }
  });
});

test("two processes on one SQLite file run a batch that both are sent once", async () => {
  const database = await freshDatabase("SQLite");
  const [here, there] = [await startNode(database), await spawnNode(database)];
  const ann = here.client();
  const texts = Array.from({ length: 20 }, (_, index) => `${index}`);
  for (const text of texts) {
    const batch = ann.batch(add(text));
    await Promise.all([ann.at(there.url).send([batch]), ann.deliver(batch)]);
  }
  expect(await here.notes()).toEqual(texts);
});

async function twoNodes(options = (_url: string) => ({})) {
  const database = await freshDatabase("PostgreSQL");
  const start = () => startNode(database, { settings: PATIENT, ...options(database.location) });
  return [await start(), await start()] as const;
}

test("the same batch, under way on two nodes at once, takes effect once", async () => {
  const nodes = await twoNodes();
  const gates = nodes.map(({ steps }) => {
    const meeting = gate();
    steps.meet = meeting.pass;
    return meeting;
  });
  const ann = nodes[0].client();
  const batch = ann.batch(step("meet"), add("once"));
  const answers = Promise.all(nodes.map(({ url }) => ann.at(url).send([batch])));
  for (const { reached } of gates) await reached;
  for (const { open } of gates) open();
  expect((await answers).map(statuses)).toEqual([["accepted"], ["accepted"]]);
  expect(await nodes[0].notes()).toEqual(["once"]);
});

test("devices of one user on two nodes lose no update to each other, and see no conflict", async () => {
  const nodes = await twoNodes();
  const devices = [...nodes, ...nodes].map((node) => node.client());
  await Promise.all(
    devices.map(async (device) => {
      for (let count = 0; count < 15; count++) {
        expect(await device.run({ name: "Increment" })).toEqual({ status: "accepted" });
      }
    }),
  );
  expect(await nodes[0].db.selectFrom("counters").select("value").execute()).toEqual([{ value: 60 }]);
});

test("a deadlock between two batches is retried unseen", async () => {
  const [here, there] = await twoNodes();
  await sql`insert into counters values ('a', 0), ('b', 0)`.execute(here.db);
  const bump = (owner) => ({
    name: "Sql",
    input: { text: `update counters set value = value + 1 where owner = '${owner}'` },
  });
  const gates = [gate(), gate()] as const;
  here.steps.meet = gates[0].pass;
  there.steps.meet = gates[1].pass;
  const outcomes = Promise.all([
    here.client().run(bump("a"), step("meet"), bump("b")),
    there.client("bob").run(bump("b"), step("meet"), bump("a")),
  ]);
  for (const { reached } of gates) await reached;
  for (const { open } of gates) open();
  expect(await outcomes).toEqual([{ status: "accepted" }, { status: "accepted" }]);
  expect(await here.db.selectFrom("counters").select("value").execute()).toEqual([
    { value: 2 },
    { value: 2 },
  ]);
});

test("unrelated users share no lock: one's batch, stuck in its commit, neither blocks nor undoes another's", async () => {
  const [node] = await twoNodes();
  // This runs at the commit, when the batch holds every lock that it will take.
  await sql`create function stall() returns trigger language plpgsql as
    $$ begin perform pg_advisory_xact_lock(1); return null; end $$;
    create constraint trigger stall after insert on items initially deferred for each row execute function stall()`.execute(
    node.db,
  );
  const blocker = await node.db.startTransaction().execute();
  await sql`select pg_advisory_xact_lock(1)`.execute(blocker);
  let runs = 0;
  node.steps.count = () => runs++;
  const stuck = node
    .client()
    .run(step("count"), { name: "Sql", input: { text: "insert into items values ('a', 'a')" } });
  const waiting = sql`select from pg_stat_activity where datname = current_database() and wait_event = 'advisory'`;
  await expect.poll(async () => (await waiting.execute(node.db)).rows).toHaveLength(1);

  expect(await node.client("bob").run(step("count"), add("free"))).toEqual({ status: "accepted" });
  await blocker.rollback().execute();
  expect(await stuck).toEqual({ status: "accepted" });
  expect(runs).toBe(2);
});

test("unrelated users who read and write rows of one small table at once do not undo each other", async () => {
  const nodes = await twoNodes();
  const devices = [nodes[0].client("ann"), nodes[1].client("bob")];
  for (const device of devices) await device.run({ name: "Increment" });
  // Knowing that the table is small, PostgreSQL would rather read all of it than use an index.
  await sql`analyze`.execute(nodes[0].db);
  let runs = 0;
  const gates = nodes.map(({ steps }) => {
    const meeting = gate();
    steps.meet = () => ++runs && meeting.pass();
    return meeting;
  });
  const outcomes = Promise.all(devices.map((device) => device.run({ name: "Increment" }, step("meet"))));
  for (const { reached } of gates) await reached;
  for (const { open } of gates) open();
  expect(await outcomes).toEqual([{ status: "accepted" }, { status: "accepted" }]);
  expect(runs).toBe(2);
});

test("users who publish on one topic at once take turns after losing, and do not undo each other again and again", async () => {
  const [node] = await twoNodes();
  await node.client().run(publish("news", "first"));
  const users = [..."abcdefgh"];
  const meeting = gate();
  let runs = 0;
  node.steps.meet = () => ++runs && meeting.pass();
  const outcomes = Promise.all(
    users.map((user) => node.client(user).run(step("meet"), publish("news", user))),
  );
  await expect.poll(() => runs).toBe(users.length);
  meeting.open();
  expect(await outcomes).toEqual(users.map(() => ({ status: "accepted" })));
  expect(runs).toBe(2 * users.length - 1);
});

test("two transactions commit in the opposite order to their start, and no reader skips a message", async () => {
  const [here, there] = await twoNodes();
  const reader = there.client("cy");
  await reader.subscribe("topic:news");
  const slow = gate();
  here.steps.slow = slow.pass;
  const startedFirst = here
    .client()
    .run(add("takes an early id"), publish("news", "started first"), step("slow"));
  await slow.reached;
  await there.client("bob").run(publish("news", "started second"));
  expect(textsOf(await reader.poll(), "topic:news")).toEqual(["started second"]);
  slow.open();
  await startedFirst;
  expect(textsOf(await reader.poll(), "topic:news")).toEqual(["started first"]);
});

test("wake-ups alone carry a commit to another node, however many streams moved, and after a cut connection", async () => {
  const [here, there] = await twoNodes((url) => ({
    wakeups: postgresWakeups(url),
    settings: { checkIntervalMs: NEVER_MS },
  }));
  const listeners = sql`from pg_stat_activity where datname = current_database() and state = 'idle'
    and (query like 'listen %' or query like 'select pg_notify%')`;
  const bob = here.client("bob");
  await bob.subscribe("topic:news");
  for (const text of ["connected", "reconnected"]) {
    await expect.poll(async () => (await sql`select ${listeners}`.execute(here.db)).rows).toHaveLength(2);
    const poll = bob.hold();
    await here.holds(1);
    await there.server.transact(({ refresh, publish }) => {
      for (let user = 0; user < 500; user++) refresh({ user: `${user}`.padEnd(100, "é") });
      publish("news", Noted({ text }));
    });
    expect(textsOf(await poll, "topic:news")).toEqual([text]);
    await sql`select pg_terminate_backend(pid, 10000) ${listeners}`.execute(here.db);
  }
  await expect.poll(() => here.errors.map(({ during }) => during)).toEqual(["wake-up", "wake-up"]);
});
