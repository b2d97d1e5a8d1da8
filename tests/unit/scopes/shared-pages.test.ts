import { expect, test } from "vitest";
import { freshDatabase } from "../../support/database.ts";
import { JOB_SCOPES } from "../../support/job-tracker/handlers.ts";
import { throwing } from "../server/support/test-node.ts";
import { type Follower, NEVER_DRAINS, startJobs, TWO_ORGS } from "./jobs-node.ts";

const RENAME = "update jobs set title = 'New'";

/** Ann, Cat and Dan are in the organisation `a`, and Bob in `b`. Each also has a scope of their own. */
async function startCrowd({ scopes = {}, ...options } = {}) {
  let scopeReads = 0;
  const { ofUser, ofRow } = { ...JOB_SCOPES, ...scopes };
  const counted = (user, context) => {
    scopeReads++;
    return ofUser(user, context);
  };
  const node = await startJobs(await freshDatabase("SQLite"), {
    before: [...TWO_ORGS, "insert into members values ('cat', 'a'), ('dan', 'a')"],
    jobs: { scopes: { ofRow, ofUser: counted } },
    settings: NEVER_DRAINS,
    ...options,
  });
  const [ann, bob, cat, dan] = ["ann", "bob", "cat", "dan"].map((user) => node.follower(user));
  for (const device of [ann, bob, cat, dan]) await device.sync();

  /** Has `change` wake all these devices' polls at once, and gives their responses. */
  async function wake(devices: Follower[], change: () => Promise<unknown>) {
    scopeReads = 0;
    const held = devices.map((device) => device.hold());
    await expect.poll(() => scopeReads, { interval: 5 }).toBe(devices.length);
    // Its read queues behind theirs.
    await node.client("eve").poll();
    await change();
    return Promise.all(held);
  }
  return { node, ann, bob, cat, dan, wake };
}

const titlesOf = (response) =>
  response.page.rows.map(([key, row]) => `${key} ${row?.title ?? "gone"}`).sort();

test("polls that wake together load a page once, with no user, and each gets only its own rows", async () => {
  const { node, ann, bob, cat, dan, wake } = await startCrowd();
  await node.write("insert into jobs values ('c-1', 'c', 'cat', 'Job')");
  await cat.sync();
  const loads: unknown[] = [];
  const responses = await wake([ann, bob, cat, dan], async () => {
    node.steps.supply = ({ ids, user }) => loads.push([ids, user]);
    await node.write(`${RENAME} where id = 'a-1'`, "delete from jobs where id = 'b-1'");
  });
  expect(responses.map(titlesOf)).toEqual([["a-1 New"], ["b-1 gone"], ["a-1 New"], ["a-1 New"]]);
  // The first is the writer's.
  expect(loads.slice(1).sort()).toEqual([
    [["a-1"], undefined],
    [["b-1"], undefined],
  ]);
  for (const device of [ann, bob, cat, dan]) expect(await device.poll()).toBeUndefined();
  await node.write(`${RENAME} where id = 'c-1'`);
  expect((await cat.poll())?.page).toMatchObject({
    first: false,
    rows: [["c-1", { title: "New" }, null, [expect.any(String)]]],
  });
});

test("a row that leaves the shared scope stays with the one user who has it in another", async () => {
  const { node, ann, cat, dan, wake } = await startCrowd();
  await wake([ann, cat, dan], () => node.write("update jobs set assignee = 'cat' where id = 'a-1'"));
  expect([ann, cat, dan].map(({ rows }) => rows.get("a-1")?.tags?.length)).toEqual([1, 2, 1]);
  await wake([ann, cat, dan], () => node.write("update jobs set org = 'b' where id = 'a-1'"));
  expect([ann, cat, dan].map(({ keys }) => keys)).toEqual([["a-2"], ["a-1", "a-2"], ["a-2"]]);
});

test("so does one that has entered that user's scope with nothing logged", async () => {
  let loads = 0;
  const ofRow = (job) => (job.title === "New" && ++loads > 1 ? ["assignee/cat"] : JOB_SCOPES.ofRow(job));
  const { node, ann, cat, wake } = await startCrowd({ scopes: { ofRow } });
  const responses = await wake([ann, cat], () => node.write(`${RENAME} where id = 'a-1'`));
  expect(responses.map(titlesOf)).toEqual([["a-1 gone"], ["a-1 New"]]);
});

test("a scope that is lost or gained during the hold counts, even with no accessChanged", async () => {
  const { node, ann, cat, dan, wake } = await startCrowd();
  const responses = await wake([ann, cat, dan], () =>
    node.write(
      `${RENAME} where id = 'a-1'`,
      "delete from members where user_id = 'cat'",
      "insert into members values ('dan', 'b')",
    ),
  );
  expect(responses.map(titlesOf)).toEqual([["a-1 New"], [], ["a-1 New", "b-1 Job", "b-2 Job"]]);
  expect(cat.keys).toEqual([]);
});

test("a user whose access has changed is authorized again before any row is sent", async () => {
  let refusals = 0;
  // Only once, so that the check just before the reply cannot be what refuses.
  const authorize = ({ id }) => id !== "cat" || refusals-- <= 0;
  const { node, ann, cat, wake } = await startCrowd({ authorize });
  const [forAnn, forCat] = await wake([ann, cat], () =>
    node.server.transact(async ({ db, accessChanged }) => {
      await db.updateTable("jobs").set({ title: "New" }).where("id", "=", "a-1").execute();
      accessChanged("cat");
      refusals = 1;
    }),
  );
  expect([titlesOf(forAnn), forCat?.error?.code]).toEqual([["a-1 New"], "forbidden"]);
});

test("one user's failing ofUser leaves the others their rows", async () => {
  let isBroken = false;
  const ofUser = (user, context) =>
    isBroken && user.id === "cat" ? throwing() : JOB_SCOPES.ofUser(user, context);
  const { node, ann, cat, dan, wake } = await startCrowd({ scopes: { ofUser } });
  const responses = await wake([ann, cat, dan], () => {
    isBroken = true;
    return node.write(`${RENAME} where id = 'a-1'`);
  });
  expect(responses.map((one) => one?.error?.code ?? titlesOf(one))).toEqual([
    ["a-1 New"],
    "unanswered",
    ["a-1 New"],
  ]);
});

test("a device that is further behind, or is from before a restore, gets a page of its own", async () => {
  let arrivals = 0;
  const authorize = () => ++arrivals > 0;
  const { node, ann, cat, dan } = await startCrowd({ authorize });
  await node.write("insert into jobs values ('d-1', 'd', 'dan', 'Job')", `${RENAME} where id = 'a-1'`);
  for (const device of [ann, dan]) await device.sync();
  await node.write(`${RENAME} where id = 'a-2'`);
  // The last scope is the organisation's, and this changes its token.
  dan.cursor += "x";
  // A transaction keeps all three waiting, so that they are read together.
  arrivals = 0;
  const polls = await node.server.transact(async () => {
    const sent = [ann, cat, dan].map((device) => device.poll());
    await expect.poll(() => arrivals, { interval: 5 }).toBe(3);
    return sent;
  });
  expect((await Promise.all(polls)).map(titlesOf)).toEqual([
    ["a-2 New"],
    ["a-1 New", "a-2 New"],
    ["a-1 New", "a-2 New", "d-1 Job"],
  ]);
});

test("one user's made-up cursor cannot keep a removal from the others", async () => {
  const { node, ann, cat, dan, wake } = await startCrowd();
  // It says that the download of the organisation's scope began in the future, so that no removal is of use.
  ann.cursor = ann.cursor?.replace(/\.(\d+)\.\w+$/, "$&.$1.999999");
  await wake([ann, cat, dan], () => node.write("delete from jobs where id = 'a-1'"));
  expect([cat.keys, dan.keys]).toEqual([["a-2"], ["a-2"]]);
});

test("a page that shows an unlogged write gets a cursor that a restore would undo", async () => {
  const { node, ann, cat, wake } = await startCrowd();
  await wake([ann, cat], async () => {
    await node.outside("update jobs set title = 'Outside' where id = 'a-1'");
    await node.write("update jobs set assignee = 'eve' where id = 'a-1'");
  });
  for (const { cursor } of [ann, cat]) expect(cursor).toContain("~witness-");
});

test("a row that is bad only as it is read is remembered", async () => {
  let loads = 0;
  const ofRow = (job) =>
    job.id === "a-1" && job.title === "New" && ++loads > 1 ? throwing() : JOB_SCOPES.ofRow(job);
  const { node, ann, cat, wake } = await startCrowd({ scopes: { ofRow } });
  await wake([ann, cat], () => node.write(RENAME));
  expect(await node.db.selectFrom("bus_bad_rows").select("row_key").execute()).toEqual([{ row_key: "a-1" }]);
});

test("a supply that hangs is waited for no more often than there are polls", async () => {
  const { node, ann, cat, wake } = await startCrowd({ settings: { ...NEVER_DRAINS, handlerTimeoutMs: 30 } });
  let loads = 0;
  const responses = await wake([ann, cat], () => {
    // The first is the writer's.
    node.steps.supply = () => ++loads > 1 && new Promise(() => {});
    return node.write(`${RENAME} where id = 'a-1'`);
  });
  expect(responses.map((one) => one?.error?.code)).toEqual(["unanswered", "unanswered"]);
  expect(loads).toBe(3);
  node.steps.supply = () => {};
  await node.write(`${RENAME} where id = 'a-2'`);
  expect(titlesOf(await ann.poll())).toEqual(["a-1 New", "a-2 New"]);
});

test("a change of more than a page reaches every device whole", async () => {
  const { node, ann, cat, wake } = await startCrowd();
  await wake([ann, cat], () => node.write(`update jobs set title = hex(zeroblob(300000)) where org = 'a'`));
  for (const device of [ann, cat]) {
    await device.sync();
    expect([...device.rows.values()].map(({ title }) => title?.length)).toEqual([600_000, 600_000]);
  }
});

test("the sender's own poll is told that the rows include its batch", async () => {
  const { node, ann, cat, wake } = await startCrowd();
  const batch = ann.client.batch({ name: "Rename", input: { id: "a-1", title: "New" } });
  const poll = ann.client.poll.bind(ann.client);
  let reply: ReturnType<typeof poll> | undefined;
  ann.client.poll = (fields) => {
    reply = poll(fields);
    return reply;
  };
  await wake([ann, cat], () => ann.client.send([batch]));
  expect((await reply)?.snapshot?.recent).toEqual([{ id: batch.id, sequence: 1 }]);
  expect(node.errors).toEqual([]);
});
