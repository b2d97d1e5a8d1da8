// On a busy PostgreSQL node, clients share snapshots, and never a commit. None may notice another's work, other than
// by a short wait.
import { AsyncLocalStorage } from "node:async_hooks";
import { CompiledQuery, Kysely, PostgresDialect, sql } from "kysely";
import pg from "pg";
import { expect, onTestFinished, test, vi } from "vitest";
import { freshDatabase } from "../../support/database.ts";
import { gate, NEVER_MS, startNode } from "./support/test-node.ts";
import { add, MY_NOTES, statuses, step } from "./support/wire-client.ts";

const [TURN_MS, GUESS_MS] = [100, 500];
const requestUser = new AsyncLocalStorage<string>();
const stepping = (key) => ({ name: "Stepping", key: `Stepping(${key})`, input: { key } });
const select = async (db, value) => (await sql`select ${sql.raw(value)} as value`.execute(db)).rows[0].value;

/** A node with eight batches or eight answers under way. Its time stands still, and the test fires its short timers. */
async function startBusyNode(busyWith: "batches" | "answers", { ownPool = false, busy = 8 } = {}) {
  const timers = new Map<() => void, number>();
  let isGathering = false;
  let arrivals = 0;
  const now = Date.now();
  const clock = {
    now: () => now,
    after(ms, action) {
      if (ms === TURN_MS || ms === GUESS_MS || (isGathering && ms <= 10)) {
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
  const database = await freshDatabase("PostgreSQL");
  async function openOwnPool() {
    const pool = new pg.Pool({ connectionString: database.location }).on("error", () => {});
    const db = new Kysely<never>({ dialect: new PostgresDialect({ pool }) });
    onTestFinished(() => db.destroy());
    return db as never;
  }
  const node = await startNode(ownPool ? { ...database, open: openOwnPool } : database, {
    clock,
    settings: { checkIntervalMs: NEVER_MS, handlerTimeoutMs: 120_000, tries: 2 },
    authenticate(request) {
      const id = request.headers.get("x-user");
      requestUser.enterWith(id);
      return { id, role: "writer" };
    },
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
  const holdUp = gate();
  let held = 0;
  node.steps.busy = () => ++held && holdUp.pass();
  for (let index = 0; index < busy; index++) {
    const client = node.client(`busy${index}`);
    (busyWith === "batches" ? client.run(step("busy")) : client.ask(stepping("busy"))).catch(() => {});
  }
  await expect.poll(() => held, { interval: 5 }).toBe(busy);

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

const LOSE = sql`do $$ begin raise sqlstate '40001'; end $$`;
const BEGAN = "now()::text";
const TENANT = "coalesce(current_setting('app.tenant', true), '')";
const BECOME_ANN = sql`create function become_ann() returns text language sql
  as $$ select set_config('app.tenant', 'ann', true) $$`;

test("each client's batches have a transaction of their own", async () => {
  const { node, ann, bob, together } = await startBusyNode("batches");
  const transactions = new Set();
  node.steps.look = async ({ db }) => {
    transactions.add(await select(db, "(select txid_current()::text from bus_meta limit 1)"));
  };
  const outcomes = await together(
    () => ann.run(step("look")),
    () => bob.run(step("look")),
  );
  expect([await Promise.all(outcomes), transactions.size]).toEqual([[ACCEPTED, ACCEPTED], 2]);
});

test("what an answer sets or locks is gone for the next in its snapshot", async () => {
  const { node, ann, bob, together } = await startBusyNode("answers");
  await BECOME_ANN.execute(node.db);
  const locks = "(select count(*) from pg_locks where locktype = 'advisory' and pid = pg_backend_pid())";
  node.steps.look = ({ db }) => select(db, `concat(${BEGAN}, ${TENANT}, current_user, ${locks})`);
  for (const text of [
    "select become_ann() from bus_meta",
    "set local app.tenant = 'ann'",
    "set app.tenant = 'ann'",
    "set local role pg_monitor",
    "select pg_advisory_xact_lock(1)",
  ]) {
    let before: unknown;
    node.steps.set = async (context) => {
      before = await node.steps.look(context);
      await sql.raw(text).execute(context.db);
    };
    const [, seen] = await together(
      () => ann.ask(stepping("set")),
      () => bob.ask(stepping("look")),
    );
    expect([await seen, node.errors], text).toMatchObject([{ data: before }, []]);
  }
});

test("an answer that has ended can run nothing during the next", async () => {
  const { node, ann, bob, together } = await startBusyNode("answers");
  let setLate: () => Promise<unknown>;
  node.steps.leave = ({ db }) => {
    setLate = () => db.executeQuery(CompiledQuery.raw("set local app.tenant = 'ann'"));
  };
  node.steps.look = async ({ db }) => [await setLate().catch(({ name }) => name), await select(db, TENANT)];
  const [, seen] = await together(
    () => ann.ask(stepping("leave")),
    () => bob.ask(stepping("look")),
  );
  expect(await seen).toMatchObject({ data: "HandlerEnded," });
});

test("an answer runs in the async context of its own request", async () => {
  const { node, ann, bob, together } = await startBusyNode("answers");
  node.steps.look = () => requestUser.getStore();
  const answers = await together(
    () => ann.ask(stepping("look")),
    () => bob.ask(stepping("look")),
  );
  expect(await Promise.all(answers)).toMatchObject([{ data: "ann" }, { data: "bob" }]);
});

test("answers share nothing on an app's own pool", async () => {
  const { node, ann, bob, together } = await startBusyNode("answers", { ownPool: true });
  const annsAnswer = gate();
  node.steps.wait = annsAnswer.pass;
  // In one snapshot, Bob would wait for Ann until the test ended the turn.
  const [, answer] = await together(
    () => ann.ask(stepping("wait")).catch(() => {}),
    () => bob.ask(MY_NOTES),
  );
  expect(await answer).toMatchObject({ data: [] });
  annsAnswer.open();
});

test("answers share a snapshot, and each client is told of its own batches", async () => {
  const { node, ann, bob, together } = await startBusyNode("answers");
  const batches = [ann.batch(add("one")), ann.batch(add("two"))];
  await ann.send(batches);
  const began = new Set();
  node.steps.began = async ({ db }) => began.add(await select(db, BEGAN));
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

test("an answer that throws runs once, and a statement that it leaves running holds nobody up", async () => {
  const { node, ann, bob, cy, together, expire } = await startBusyNode("answers");
  let runs = 0;
  node.steps.fail = ({ db }) => ++runs && select(db, "1 / 0");
  node.steps.leave = ({ db }) => void select(db, "pg_sleep(100)").catch(() => {});
  const [failed, left, after] = await together(
    () => ann.ask(stepping("fail")),
    () => bob.ask(stepping("leave")),
    () => cy.ask(MY_NOTES),
  );
  await Promise.all([failed, left]);
  expire(TURN_MS);
  expect([await after, runs, node.errors.length]).toMatchObject([{ data: [] }, 1, 1]);
  const sleepers = sql`select pg_cancel_backend(pid) from pg_stat_activity
    where datname = current_database() and wait_event = 'PgSleep'`;
  await expect.poll(async () => (await sleepers.execute(node.db)).rows, { interval: 5 }).toHaveLength(1);
});

test("others wait for a batch that keeps losing conflicts, but for no longer than a turn", async () => {
  const { node, ann, bob, cy, timers, expire } = await startBusyNode("answers");
  const lastTry = gate();
  const tries = { ann: 0, bob: 0 };
  node.steps.lose = ({ db, user }) => {
    if (++tries[user.id] < 4) return LOSE.execute(db);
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

test("a client that has had to queue for a stream does not overtake those who still do", async () => {
  const { node, ann, bob, cy, timers, expire } = await startBusyNode("batches", { busy: 0 });
  const secondTry = { ann: gate(), bob: gate() };
  const tries = { ann: 0, bob: 0 };
  node.steps.lose = ({ db, user, refresh }) => {
    refresh({ topic: "loans" });
    return ++tries[user.id] === 1 ? LOSE.execute(db) : secondTry[user.id].pass();
  };
  const annsFirst = ann.run(step("lose"));
  await secondTry.ann.reached;
  const bobs = bob.run(step("lose"));
  await expect.poll(() => tries.bob, { interval: 5 }).toBe(1);
  expect(await cy.run(add("has other streams"))).toEqual(ACCEPTED);
  secondTry.ann.open();
  await Promise.all([annsFirst, secondTry.bob.reached]);

  const annsNext = ann.run(add("waits"));
  await expect.poll(() => timers.size, { interval: 5 }).toBe(1);
  await cy.run(add("does not wait"));
  expect(await node.notes("ann")).toEqual([]);
  // The guess was wrong, and Bob is slow.
  expire(GUESS_MS);
  expect(await annsNext).toEqual(ACCEPTED);
  secondTry.bob.open();
  expect([await bobs, await ann.run(add("after the rush")), timers.size]).toEqual([ACCEPTED, ACCEPTED, 0]);
});

test("one statement reads many clients' receipts, and each batch is checked against its own client's", async () => {
  const { node, ann, bob, cy, together } = await startBusyNode("batches", { busy: 0 });
  const [old, fresh] = [bob.batch(add("old")), ann.batch(add("once"))];
  await bob.send([old]);
  Object.assign(cy, { previous: { id: "lost-batch", sequence: 1, at: 1 }, sequence: 1, settled: 1 });
  const statements = vi.spyOn(pg.Client.prototype, "query");
  onTestFinished(() => statements.mockRestore());
  const answers = await together(
    () => ann.send([fresh]),
    () => bob.send([old]),
    () => cy.send([cy.batch(add("after a restore"))]),
  );
  const results = (await Promise.all(answers)).map((answer) => answer.restored ?? statuses(answer)[0]);
  expect(results).toEqual(["accepted", "accepted", "resend"]);
  expect(await Promise.all(["ann", "bob", "cy"].map(node.notes))).toEqual([["once"], ["old"], []]);
  expect(
    statements.mock.calls.filter((call) => JSON.stringify(call[0]).includes("max(purged)")),
  ).toHaveLength(1);
});
