import { expect, test } from "vitest";
import { onEachDatabase } from "../../support/database.ts";
import { addJobs, JOB_SCOPES } from "../../support/job-tracker/handlers.ts";
import { DAY, throwing } from "../server/support/test-node.ts";
import { Follower, NEVER_DRAINS, startJobs, startUndrained, TWO_ORGS } from "./jobs-node.ts";

const TWO_PAGES = [TWO_ORGS[0], addJobs("a", 2100)];

onEachDatabase((fresh) => {
  test("a row that another program has moved back is withheld until the user would hear of its next move", async () => {
    const node = await startUndrained(await fresh());
    const ann = node.follower("ann");
    await ann.sync();
    await node.write("update jobs set org = 'b' where id = 'a-1'");
    await node.outside("update jobs set org = 'a' where id = 'a-1'");
    expect(await ann.news()).toEqual([["a-1", null]]);
  });

  test("a first download does not name a row that another program has just moved away", async () => {
    const node = await startUndrained(await fresh());
    await node.outside("update jobs set org = 'b' where id = 'a-1'");
    expect(await node.follower("ann").news()).toEqual([["a-2", "Job"]]);
  });

  test("a row that is removed between two pages of a first download leaves the device", async () => {
    const node = await startJobs(await fresh(), { before: TWO_PAGES });
    const ann = node.follower("ann");
    await ann.poll();
    const [sent] = ann.keys;
    await node.write(`delete from jobs where id = '${sent}'`);
    await ann.sync();
    expect([ann.rows.size, ann.rows.has(sent as string)]).toEqual([2099, false]);
  });

  test("a cursor from another history starts anew, and says which of the old rows may stay meanwhile", async () => {
    const lost = await startJobs(await fresh(), { before: TWO_ORGS });
    const ann = lost.follower("ann");
    await ann.sync();
    const restored = await startJobs(await fresh(), { before: [TWO_ORGS[0], addJobs("a", 3, "Other")] });
    const tags = ann.rows.get("a-1")?.tags as string[];
    ann.client.url = restored.url;
    expect(await ann.sync()).toMatchObject([{ first: true, keep: expect.arrayContaining(tags) }]);
    expect([...ann.rows.values()].map(({ title }) => title)).toEqual(["Other", "Other", "Other"]);
  });

  test("a released engine that finds a new one's cursor in their store starts anew", async () => {
    const node = await startJobs(await fresh(), { before: TWO_ORGS });
    const ann = node.follower("ann");
    await ann.sync();
    ann.accepts = undefined;
    expect(await ann.sync()).toMatchObject([{ first: true }]);
    expect(await ann.sync()).toEqual([]);
  });

  test("a query is answered again after a swap between scopes that one commit last moved", async () => {
    const node = await startJobs(await fresh(), { before: [...TWO_ORGS, addJobs("c", 3)] });
    const client = node.client("ann");
    const ask = async (cursor?: string) =>
      (await client.poll({ watched: [{ key: "JobCount()", name: "JobCount", cursor }] })).snapshot
        ?.responses[0];
    const { cursor } = await ask();
    await node.outside("update members set org = 'c' where user_id = 'ann'");
    expect((await ask(cursor))?.data).toBe(3);
  });

  test("a scope that was lost is downloaded again when it is regained, also under a stored cursor", async () => {
    const before = [
      addJobs("x", 100),
      "update jobs set org = id",
      "insert into members select 'ann', id from jobs",
    ];
    const node = await startJobs(await fresh(), { before });
    const ann = node.follower("ann");
    await ann.sync();
    await node.leave("ann", "x-1");
    await ann.sync();
    await node.join("ann", "x-1");
    expect(await ann.news()).toEqual([["x-1", "Job"]]);
  });

  test("a stored cursor that is given out again outlasts older ones, so two clones do not restart each other", async () => {
    let season = 0;
    const ofUser = () => ["org/a", ...Array.from({ length: 100 }, (_, number) => `org/${season}-${number}`)];
    const jobs = { scopes: { ...JOB_SCOPES, ofUser } };
    const node = await startJobs(await fresh(), { before: TWO_ORGS, jobs });
    const ann = node.follower("ann");
    for (; season < 6; season++) await ann.sync();

    season = 0;
    const clone = new Follower(ann.client);
    await clone.sync();
    season = 6;
    await ann.sync();

    expect(await clone.sync()).toMatchObject([{ first: false, rows: [] }]);
  });

  test("a lost scope costs no download once the write that a device saw early is logged", async () => {
    const database = await fresh();
    const before = [
      addJobs("x", 100),
      "update jobs set org = id",
      "insert into members select 'ann', id from jobs",
    ];
    const node = await startJobs(database, { before, settings: NEVER_DRAINS });
    await node.outside("update jobs set title = 'Early' where id = 'x-2'");
    const ann = node.follower("ann");
    await ann.sync();
    // Its start drains the inbox.
    await startJobs(database);
    expect(await ann.news()).toEqual([["x-2", "Early"]]);
    await node.leave("ann", "x-1");
    expect([(await ann.news()).length, ann.rows.size]).toEqual([0, 99]);
  });

  test("a bad row reaches its scope once a new release can load it", async () => {
    const database = await fresh();
    const node = await startJobs(database, { before: TWO_ORGS });
    const ann = node.follower("ann");
    await ann.sync();
    node.steps.supply = ({ ids }) => ids.includes("a-3") && throwing();
    await node.write("insert into jobs values ('a-3', 'a', null, 'Job')");
    expect(await ann.news()).toEqual([]);
    await node.server.stop();

    const mended = await startJobs(database);
    await expect.poll(() => mended.db.selectFrom("bus_bad_rows").selectAll().execute()).toEqual([]);
    ann.client.url = mended.url;
    expect(await ann.news()).toEqual([["a-3", "Job"]]);
  });

  test("retention forgets only the keys in no scope, and a download that began after a purge goes on", async () => {
    const database = await fresh();
    const node = await startJobs(database, { before: TWO_PAGES });
    await node.write("delete from jobs where id = 'a-1'");
    await node.server.stop();
    const later = await startJobs(database, { aheadMs: 31 * DAY });
    const forgotten = later.db.selectFrom("bus_row_scopes").selectAll().where("row_key", "=", "a-1");
    await expect.poll(() => forgotten.execute()).toEqual([]);

    const ann = later.follower("ann");
    expect([(await ann.poll())?.page?.first, (await ann.poll())?.page?.first]).toEqual([true, false]);
    expect(ann.rows.size).toBe(2099);
  });

  test("retention deletes the stored cursors of a client that has long been away, and no other's", async () => {
    const database = await fresh();
    const ofUser = () => Array.from({ length: 100 }, (_, number) => `org/${number}`);
    const jobs = { scopes: { ...JOB_SCOPES, ofUser } };
    const node = await startJobs(database, { jobs });
    await node.follower("ann").sync();
    await node.follower("bob").sync();
    await node.server.stop();
    await node.outside(
      `update bus_clients set last_seen_at = last_seen_at + ${30 * DAY} where user_id = 'bob'`,
    );

    const { db } = await startJobs(database, { jobs, aheadMs: 31 * DAY });
    const owners = db
      .selectFrom("bus_cursors")
      .innerJoin("bus_clients", "bus_clients.id", "client")
      .select("user_id");
    await expect.poll(() => owners.execute()).toEqual([{ user_id: "bob" }]);
  });
});
