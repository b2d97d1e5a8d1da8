// A handler that is slow, hangs or misuses the database harms only its own work.
import { sql } from "kysely";
import { expect, test } from "vitest";
import { freshDatabase, onEachDatabase } from "../../support/database.ts";
import { gate, startNode } from "../server/support/test-node.ts";
import { add, MY_NOTES, statuses, step } from "../server/support/wire-client.ts";
import { messagesOf } from "./start-bus.ts";

const stepping = (key) => ({ name: "Stepping", key: `Stepping(${key})`, input: { key } });
const reported = (node) => messagesOf(node.errors.map(({ error }) => error));
const settings = { tries: 1 };

/** Each call takes 140 ms by the node's clock, and as on a real server, others' requests arrive meanwhile. */
function slowStep(node) {
  const slow = { calls: 0 };
  node.steps.slow = () => {
    slow.calls++;
    node.time.aheadMs += 140;
    return new Promise((resume) => setImmediate(resume));
  };
  return slow;
}

/** How many slow calls begin between Bob's request reaching the server and his consumer running. */
async function callsThatBobWaitsFor(database, startSlowWork) {
  const slowWorkBegan = gate();
  let callsAtArrival = 0;
  const onArrival = ({ user }) => {
    if (user !== "bob") return;
    callsAtArrival = slow.calls;
    slowWorkBegan.open();
  };
  const node = await startNode(database, { hooks: { onArrival } });
  const slow = slowStep(node);
  const bob = node.client("bob");
  await bob.poll();
  let waitedFor: number | undefined;
  node.steps.bob = () => {
    waitedFor = slow.calls - callsAtArrival;
  };
  const usual = node.steps.slow;
  node.steps.slow = () => (slow.calls === 0 ? slowWorkBegan.pass().then(usual) : usual());
  const slowWork = startSlowWork(node);
  await slowWorkBegan.reached;
  await bob.run(step("bob"));
  await slowWork;
  return waitedFor;
}

test("on SQLite, another user waits for one slow consumer, and not for 250", async () => {
  const waitedFor = await callsThatBobWaitsFor(await freshDatabase("SQLite"), (node) => {
    const ann = node.client();
    return ann.send(Array.from({ length: 250 }, () => ann.batch(step("slow"))));
  });
  expect(waitedFor).toBeLessThanOrEqual(2);
});

test("on SQLite, another user waits for a second of slow answers, and not for 200", async () => {
  const waitedFor = await callsThatBobWaitsFor(await freshDatabase("SQLite"), (node) => {
    const watched = Array.from({ length: 200 }, (_, index) => ({
      ...stepping("slow"),
      key: `Slow(${index})`,
    }));
    return node.client().poll({ watched });
  });
  expect(waitedFor).toBeLessThanOrEqual(8);
});

onEachDatabase((fresh) => {
  test("authorize is given the batch's transaction to read from, and a database for a query", async () => {
    const authorize = async (user, { name }, { db }) =>
      name === "Add" ||
      (await db.selectFrom("notes").selectAll().where("owner", "=", user.id).execute()).length > 0;
    const node = await startNode(await fresh(), { authorize, settings });
    const ann = node.client();
    expect(await ann.run(step("any"))).toMatchObject({ code: "forbidden" });
    expect((await ann.ask(MY_NOTES)).error.code).toBe("forbidden");
    expect(await ann.run(add("a pass"), step("any"))).toEqual({ status: "accepted" });
    expect((await ann.ask(MY_NOTES)).data).toEqual(["a pass"]);
  });

  test("an authenticate that hangs, or gives a number for an id, is reported", async () => {
    const authenticate = (request) =>
      request.headers.get("x-user") === "ann" ? new Promise(() => {}) : { id: 7 };
    const node = await startNode(await fresh(), { authenticate, settings: { handlerTimeoutMs: 100 } });
    for (const user of ["ann", "7"]) expect((await node.client(user).poll()).status).toBe(503);
    expect(reported(node)).toMatch(/took longer.*\n.*authenticate gave a user with a bad id/);
  });

  test("a key or a user that the database cannot hold fails its own batch, by name", async () => {
    const node = await startNode(await fresh(), { settings });
    node.steps.key = ({ changed }) => changed({ name: "Items" }, ["half \ud83d"]);
    node.steps.text = ({ changed }) => changed({ name: "Items" }, "one key");
    node.steps.user = ({ refresh }) => refresh({ user: undefined });
    const ann = node.client();
    const batches = [step("key"), step("text"), step("user"), add("next")].map((one) => ann.batch(one));
    expect(statuses(await ann.send(batches))).toEqual(["failed", "failed", "failed", "accepted"]);
    expect(reported(node)).toMatch(/as a key of Items.*\n.*takes a list of keys.*\n.*A user's id/);
  });

  test("a client's new poll ends its last, so a gateway that hides hang-ups causes no 429", async () => {
    const node = await startNode(await fresh(), { settings: { pollsPerUser: 2 } });
    const ann = node.client();
    await ann.subscribe("user");
    const polls = Array.from({ length: 5 }, () => ann.hold());
    let answered = 0;
    for (const poll of polls) poll.then(() => answered++);
    await expect.poll(() => answered).toBe(4);
    await node.holds(1);
    await node.server.stop();
    expect((await Promise.all(polls)).map(({ status }) => status)).toEqual([200, 200, 200, 200, 200]);
  });
});

test("on SQLite, use of the outer db in authorize, a consumer or an answer fails at once, saying why", async () => {
  const readOuter = async () => {
    await Promise.resolve();
    return node.db.selectFrom("notes").selectAll().execute();
  };
  const authorize = (_, { name }) => name !== "Add" || readOuter();
  const node = await startNode(await freshDatabase("SQLite"), { authorize, settings });
  node.steps.outer = readOuter;
  const ann = node.client();
  expect(await ann.run(add("one"))).toMatchObject({ status: "failed" });
  expect(await ann.run(step("outer"))).toMatchObject({ status: "failed" });
  expect((await ann.ask(stepping("outer"))).error.code).toBe("unanswered");
  expect(node.errors.map(({ error }) => error.name)).toEqual(Array(3).fill("OuterDatabaseUsed"));
});

test("on SQLite, a statement on the outer db that a consumer does not wait for runs after it", async () => {
  const node = await startNode(await freshDatabase("SQLite"), { settings });
  let audit: Promise<unknown> | undefined;
  node.steps.audit = () => {
    audit = node.db.insertInto("notes").values({ owner: "audit", place: 1, text: "seen" }).execute();
    return new Promise((resume) => setImmediate(() => setImmediate(resume)));
  };
  expect(await node.client().run(step("audit"))).toEqual({ status: "accepted" });
  await audit;
  expect(await node.notes("audit")).toEqual(["seen"]);
});

test("on SQLite, a statement that rolls the whole transaction back fails its own batch alone", async () => {
  const node = await startNode(await freshDatabase("SQLite"), { settings });
  const ann = node.client();
  const text = "insert or rollback into items values ('a', ''), ('a', '')";
  const batches = [add("before"), { name: "Sql", input: { text } }, add("after")].map((one) =>
    ann.batch(one),
  );
  expect(statuses(await ann.send(batches))).toEqual(["accepted", "failed", "accepted"]);
  expect(await node.notes()).toEqual(["before", "after"]);
  expect(reported(node)).toContain("UNIQUE constraint failed");

  node.steps.catching = ({ db }) =>
    sql
      .raw(text)
      .execute(db)
      .catch(() => {});
  expect(await ann.run(step("catching"))).toMatchObject({ status: "failed" });
});

test("on PostgreSQL, 65,536 parameters in a consumer and FOR UPDATE in an answer are their own faults", async () => {
  const node = await startNode(await freshDatabase("PostgreSQL"), { settings });
  const ids = Array.from({ length: 65_537 }, (_, index) => `${index}`);
  node.steps.many = ({ db }) => db.selectFrom("items").selectAll().where("id", "in", ids).execute();
  node.steps.locking = ({ db }) => db.selectFrom("items").selectAll().forUpdate().execute();
  const ann = node.client();
  expect(await ann.run(step("many"))).toMatchObject({ status: "failed" });
  const { snapshot } = await ann.poll({ watched: [stepping("locking"), MY_NOTES] });
  expect(snapshot.responses).toMatchObject([{ error: { code: "unanswered" } }, { data: [] }]);
  expect(node.errors.map(({ error }) => error.code)).toEqual(["08P01", "25006"]);
});

test("on PostgreSQL, an answer that catches its own statement's error does not fail the next answer", async () => {
  const node = await startNode(await freshDatabase("PostgreSQL"));
  node.steps.catching = ({ db }) => sql`select 1 / 0`.execute(db).catch(() => "caught");
  const { snapshot } = await node.client().poll({ watched: [stepping("catching"), MY_NOTES] });
  expect(snapshot.responses).toMatchObject([{ data: "caught" }, { data: [] }]);
});

test("on PostgreSQL, a statement that outlasts its handler's deadline is cut off", async () => {
  const node = await startNode(await freshDatabase("PostgreSQL"), {
    settings: { tries: 1, handlerTimeoutMs: 500 },
  });
  node.steps.endless = ({ db }) => sql`select pg_sleep(600)`.execute(db);
  const ann = node.client();
  expect(await ann.run(step("endless"))).toMatchObject({ status: "failed" });
  expect((await ann.ask(stepping("endless"))).error.code).toBe("unanswered");
});

test("on PostgreSQL, a deferred trigger that raises a code of its own fails its batch", async () => {
  const node = await startNode(await freshDatabase("PostgreSQL"), { settings });
  await sql`create function refuse() returns trigger language plpgsql as $$ begin raise sqlstate 'ZZ001'; end $$;
    create constraint trigger refuse after insert on notes initially deferred
      for each row execute function refuse()`.execute(node.db);
  expect(await node.client().run(add("one"))).toMatchObject({ status: "failed" });
});
