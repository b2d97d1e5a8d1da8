// On a busy PostgreSQL node, clients share transactions. None may notice another's work, other than by a short wait.
import { sql } from "kysely";
import { expect, test } from "vitest";
import { freshDatabase } from "../../support/database.ts";
import { startJobs, TWO_ORGS } from "../scopes/jobs-node.ts";
import { gate, NEVER_MS, startNode, throwing } from "./support/test-node.ts";
import { add, MY_NOTES, REFUSE, statuses, step } from "./support/wire-client.ts";

const [TURN_MS, SHARED_WAIT_MS] = [100, 250];
const stepping = (key) => ({ name: "Stepping", key: `Stepping(${key})`, input: { key } });
const select = async (db, value) => (await sql`select ${sql.raw(value)} as value`.execute(db)).rows[0].value;

/** A node with eight batches or eight answers under way. Its time stands still, and the test fires its short timers. */
async function startBusyNode(
  busyWith: "batches" | "answers",
  { start = startNode, busyStep = step("busy") } = {},
) {
  const timers = new Map<() => void, number>();
  let isGathering = false;
  let arrivals = 0;
  const now = Date.now();
  const clock = {
    now: () => now,
    after(ms, action) {
      if (ms === TURN_MS || ms === SHARED_WAIT_MS || (isGathering && ms <= 10)) {
        timers.set(action, ms);
        return () => timers.delete(action);
      }
      const timer = setTimeout(action, ms);
      return () => clearTimeout(timer);
    },
  };
  function fire(isDue: (ms: number) => boolean) {
    for (const [action, ms] of [...timers]) if (isDue(ms) && timers.delete(action)) action();
  }
  const node = await start(await freshDatabase("PostgreSQL"), {
    clock,
    settings: { checkIntervalMs: NEVER_MS, handlerTimeoutMs: 120_000, tries: 2 },
    authorize(_, { kind }) {
      if (kind === "query") arrive();
      return true;
    },
    hooks: { onArrival: () => arrive(), onError: (error) => node.errors.push({ error, during: "" }) },
  });
  let onArrival = () => {};
  function arrive() {
    arrivals++;
    onArrival();
  }
  const [ann, bob, cy] = ["ann", "bob", "cy"].map((user) => node.client(user));
  await Promise.all([ann, bob, cy].map((client) => client.poll()));
  const busy = gate();
  let held = 0;
  node.steps.busy = () => ++held && busy.pass();
  for (let index = 0; index < 8; index++) {
    const client = node.client(`busy${index}`);
    (busyWith === "batches" ? client.run(busyStep) : client.ask(stepping("busy"))).catch(() => {});
  }
  await expect.poll(() => held, { interval: 5 }).toBe(8);

  /** Makes the requests join one group, in this order. Gives their promises. */
  async function together(...requests: (() => Promise<unknown>)[]) {
    const answers = [];
    for (const request of requests) {
      const expected = arrivals + 1;
      await new Promise<void>((resume) => {
        onArrival = () => {
          if (arrivals < expected) return;
          isGathering = true;
          setImmediate(() => {
            isGathering = false;
            resume();
          });
        };
        answers.push(request());
      });
    }
    onArrival = () => {};
    fire((ms) => ms <= 10);
    return answers;
  }
  return { node, ann, bob, cy, together, timers, expire: (ms) => fire((its) => its === ms) };
}

const ACCEPTED = { status: "accepted" };

test("batches share a commit, and each is checked against its own client's receipts", async () => {
  const { node, ann, bob, cy, together } = await startBusyNode("batches");
  const [old, fresh] = [bob.batch(add("old")), ann.batch(add("once"))];
  await bob.send([old]);
  cy.previous = { id: "lost-batch", sequence: 1, at: 1 };
  cy.sequence = 1;
  cy.settled = 1;
  const answers = await Promise.all(
    await together(
      () => ann.send([fresh]),
      () => bob.send([old]),
      () => cy.send([cy.batch(add("after a restore"))]),
      () => ann.send([fresh]),
      () => bob.send([bob.batch(add("new"))]),
    ),
  );
  expect(answers.map((answer) => answer.restored ?? statuses(answer)[0])).toEqual([
    "accepted",
    "accepted",
    "resend",
    "accepted",
    "accepted",
  ]);
  const commits = sql`select string_agg(text, ' ' order by owner) as texts from notes group by xmin::text order by 1`;
  expect((await commits.execute(node.db)).rows).toEqual([{ texts: "old" }, { texts: "once new" }]);
});

test("a batch that is refused, throws or catches an error leaves nothing, and costs nobody a try", async () => {
  const { node, ann, bob, cy, together } = await startBusyNode("batches");
  node.steps.throw = throwing;
  node.steps.catch = ({ db }) => sql`delete from nowhere`.execute(db).catch(() => {});
  for (const [bad, status] of [[REFUSE, "rejected"], [step("throw")], [step("catch")]]) {
    const outcomes = await together(
      () => ann.run(add("before")),
      () => bob.run(add("undone"), bad),
      () => cy.run(add("after")),
    );
    expect((await Promise.all(outcomes)).map((one) => one?.status)).toEqual(["accepted", status, "accepted"]);
  }
  const counts = await Promise.all(["ann", "bob", "cy"].map(async (user) => (await node.notes(user)).length));
  expect(counts).toEqual([3, 0, 3]);
  expect(await node.db.selectFrom("bus_tries").select(["client", "tries"]).execute()).toEqual(
    Array(2).fill({ client: bob.id, tries: 1 }),
  );
  expect(node.errors).toHaveLength(2);
});

test("a slow consumer, or one with a slow statement, goes on alone while the others commit", async () => {
  const { node, ann, bob, cy, together, expire } = await startBusyNode("batches");
  const slow = gate();
  node.steps.slow = slow.pass;
  const [before, slowOutcome, after] = await together(
    () => ann.run(add("before")),
    () => bob.run(add("slow"), step("slow")),
    () => cy.run(add("after")),
  );
  await slow.reached;
  expire(SHARED_WAIT_MS);
  expect(await Promise.all([before, after])).toEqual([ACCEPTED, ACCEPTED]);
  slow.open();
  expect([await slowOutcome, await node.notes("bob")]).toEqual([ACCEPTED, ["slow"]]);

  node.steps.sleep = ({ db }) => sql`select pg_sleep(100) from bus_meta`.execute(db);
  const [sleeping, free] = await together(
    () => bob.run(step("sleep")),
    () => cy.run(add("free")),
  );
  expect([await free, node.errors]).toEqual([ACCEPTED, []]);
  const sleepers = sql`select pg_cancel_backend(pid) from pg_stat_activity
    where datname = current_database() and wait_event = 'PgSleep'`;
  await expect.poll(async () => (await sleepers.execute(node.db)).rows, { interval: 5 }).toHaveLength(1);
  await sleeping;
});

const SETS_TENANT = [
  "set local app.tenant = 'ann'",
  "select set_config('app.tenant', 'ann', true) from bus_meta",
  "select become_ann()",
];

test.each(["batches", "answers"] as const)(
  "what one of the %s sets for its transaction reaches no other",
  async (kind) => {
    const { node, ann, bob, together } = await startBusyNode(kind);
    await sql`create function become_ann() returns text language sql as $$ select set_config('app.tenant', 'ann', true) $$`.execute(
      node.db,
    );
    const seen = [];
    node.steps.look = async ({ db }) => {
      seen.push(
        await select(db, "(select coalesce(current_setting('app.tenant', true), '') from bus_meta limit 1)"),
      );
    };
    const act = (client, key) => () =>
      kind === "batches" ? client.run(step(key)) : client.ask(stepping(key));
    for (const text of SETS_TENANT) {
      node.steps.set = ({ db }) => sql.raw(text).execute(db);
      await Promise.all(await together(act(ann, "set"), act(bob, "look")));
    }
    expect([seen, node.errors]).toEqual([["", "", ""], []]);
  },
);

test("answers share a snapshot, and each client is told of its own batches", async () => {
  const { node, ann, bob, together } = await startBusyNode("answers");
  const batches = [ann.batch(add("one")), ann.batch(add("two"))];
  await ann.send(batches);
  const began = new Set();
  node.steps.began = async ({ db }) =>
    began.add(await select(db, "(select now()::text from bus_meta limit 1)"));
  const answers = await Promise.all(
    await together(
      () => bob.send([], { queries: [stepping("began")] }),
      () => ann.send([], { queries: [MY_NOTES, stepping("began")] }),
    ),
  );
  expect(began.size).toBe(1);
  expect(answers.map(({ snapshot }) => snapshot.recent.map(({ sequence }) => sequence))).toEqual([
    [],
    [2, 1],
  ]);
  expect(answers[1].snapshot.responses[0].data).toEqual(["one", "two"]);
});

test("an answer that is slow, or catches an error, harms no other", async () => {
  const { node, ann, bob, cy, together, expire } = await startBusyNode("answers");
  const slow = gate();
  node.steps.slow = slow.pass;
  node.steps.catch = ({ db }) => sql`select 1 / 0 from bus_meta`.execute(db).catch(() => "caught");
  node.steps.read = ({ db }) =>
    sql`select 1 from bus_meta`.execute(db).then(
      () => "read",
      () => "failed",
    );
  const answers = await together(
    () => ann.ask(stepping("catch")),
    () => bob.ask(stepping("read")),
  );
  expect(await Promise.all(answers)).toMatchObject([{ data: "caught" }, { data: "read" }]);

  const [before, slowAnswer, after] = await together(
    () => ann.ask(MY_NOTES),
    () => bob.ask(stepping("slow")),
    () => cy.ask(MY_NOTES),
  );
  expect(await before).toMatchObject({ data: [] });
  await slow.reached;
  expire(TURN_MS);
  expect(await after).toMatchObject({ data: [] });
  slow.open();
  expect([(await slowAnswer).error, node.errors]).toEqual([undefined, []]);
});

test("others wait for a batch that keeps losing conflicts, but for no longer than a turn", async () => {
  const { node, ann, bob, cy, timers, expire } = await startBusyNode("answers");
  const lastTry = gate();
  const tries = { ann: 0, bob: 0 };
  node.steps.lose = ({ db, user }) => {
    if (++tries[user.id] < 4) return sql`do $$ begin raise sqlstate '40001'; end $$`.execute(db);
    return user.id === "ann" && lastTry.pass();
  };
  const losing = ann.run(step("lose"));
  await lastTry.reached;
  const turnsUnderWay = (count) => expect.poll(() => timers.size, { interval: 5 }).toBe(count);

  // A new batch waits beside Ann's turn. Once it has lost as often, it waits for her turn to end.
  const alsoLosing = bob.run(step("lose"));
  await turnsUnderWay(2);
  const [, endWait] = timers.keys();
  endWait();
  await expect.poll(() => tries.bob, { interval: 5 }).toBe(3);
  await cy.ask(MY_NOTES);
  expect(tries.bob).toBe(3);
  expire(TURN_MS);
  expect(await alsoLosing).toEqual(ACCEPTED);

  const last = cy.run(add("after the losers"));
  await turnsUnderWay(1);
  lastTry.open();
  expect(await Promise.all([losing, last])).toEqual([ACCEPTED, ACCEPTED]);
});

test("a statement of supply that fails in a shared transaction is not taken for a bad row", async () => {
  const { node, ann, bob, together } = await startBusyNode("batches", {
    start: (database, options) => startJobs(database, { before: TWO_ORGS, ...options }),
    busyStep: { name: "Step", input: "busy" },
  });
  let calls = 0;
  // Only the first fails, as one does that outlasts the shared transaction's short limit.
  node.steps.supply = ({ db }) => ++calls === 1 && sql`select 1 / 0`.execute(db);
  const rename = (client, id) => () => client.run({ name: "Rename", input: { id, title: "New" } });
  const outcomes = await Promise.all(await together(rename(ann, "a-1"), rename(bob, "b-1")));
  expect([outcomes, node.errors]).toEqual([[ACCEPTED, ACCEPTED], []]);
});
