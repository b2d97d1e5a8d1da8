import { expect, test } from "vitest";
import { onEachDatabase } from "../../support/database.ts";
import { gate, NEVER_MS, rowCounts, startNode, throwing } from "./support/test-node.ts";
import { add, REFUSE } from "./support/wire-client.ts";

const defer = (text: string, more = {}) => ({ name: "Defer", input: { text, ...more } });
const order = (key: string) => ({ name: "Order", input: { key } });
const pay = (key: string) => ({ name: "Pay", input: { key } });
const HOUR = 3_600_000;

async function msUntilDue({ db, time }) {
  const { due_at } = await db.selectFrom("bus_deferred").select("due_at").executeTakeFirstOrThrow();
  return due_at - (Date.now() + time.aheadMs);
}

onEachDatabase((fresh) => {
  test("a deferred message runs only if its batch commits, when it is due, and after a restart", async () => {
    const database = await fresh();
    const node = await startNode(database, { settings: { checkIntervalMs: NEVER_MS } });
    const ann = node.client();
    await ann.run(defer("undone"), REFUSE);
    await ann.run(defer("in an hour", { after: HOUR }), defer("first"), defer("second"));
    await expect.poll(() => node.notes("server")).toEqual(["first", "second"]);
    await node.server.stop();

    const restarted = await startNode(database, { aheadMs: HOUR });
    await expect.poll(() => restarted.server.stats()).toMatchObject({ deferred: 0 });
    expect(await restarted.notes("server")).toEqual(["first", "second", "in an hour"]);
  });

  test.each([
    ["consumer", false],
    ["outside call", true],
  ])(
    "a deferred %s that throws is tried five times, ever more slowly, then kept for a retry",
    async (_, outside) => {
      // With so long a timeout, a call that is under way cannot be taken for one that is due again soon.
      const node = await startNode(await fresh(), { settings: { performTimeoutMs: HOUR } });
      const ids = new Set();
      node.steps.flaky = ({ id }) => ids.add(id) && throwing();
      await node.client().run(defer("flaky", { outside }));
      for (const [tries, longestWait] of [2000, 8000, 32_000, 128_000].entries()) {
        await expect.poll(() => node.errors.length).toBeGreaterThan(tries);
        // An outside call's error is reported before its next try is scheduled, which reads the clock.
        await expect.poll(() => msUntilDue(node)).toBeLessThanOrEqual(longestWait);
        node.time.aheadMs += longestWait;
      }
      await expect.poll(() => node.server.errors.list()).toMatchObject([{ kind: "deferred", tries: 5 }]);
      expect(node.errors).toHaveLength(5);
      expect(ids.size).toBe(1);
      expect(await node.notes("server")).toEqual([]);

      delete node.steps.flaky;
      const [entry] = await node.server.errors.list();
      expect(await node.server.errors.retry(entry?.id as string)).toEqual({ status: "accepted" });
      expect(await node.notes("server")).toEqual(outside ? [] : ["flaky"]);
      expect(await node.server.stats()).toMatchObject({ deferred: 0, errorQueue: 0 });
    },
  );

  test("a slow outside service holds up neither batches nor other deferred messages", async () => {
    const node = await startNode(await fresh(), { settings: { performTimeoutMs: HOUR } });
    const slow = gate();
    node.steps.slow = slow.pass;
    const ann = node.client();
    await ann.run(...Array.from({ length: 100 }, () => defer("slow", { outside: true })));
    await ann.run(...Array.from({ length: 50 }, () => defer("slow", { outside: true })));
    await slow.reached;
    await ann.run(add("meanwhile"), defer("quick"));
    await expect.poll(() => node.notes("server"), { timeout: 20_000 }).toEqual(["quick"]);
    slow.open();
    await expect.poll(() => node.server.stats()).toMatchObject({ deferred: 0, errorQueue: 0 });
  });

  test("with three nodes, each deferred message runs on one", async () => {
    const database = await fresh();
    const nodes = [await startNode(database), await startNode(database), await startNode(database)];
    const texts = Array.from({ length: 20 }, (_, index) => `${index}`);
    const calls: string[] = [];
    for (const { steps } of nodes) for (const text of texts) steps[`call ${text}`] = () => calls.push(text);
    const messages = texts.flatMap((text) => [
      defer(text, { after: HOUR }),
      defer(`call ${text}`, { after: HOUR, outside: true }),
    ]);
    await nodes[0]?.client().run(...messages);
    for (const { time } of nodes) time.aheadMs = HOUR;
    await expect.poll(() => nodes[0]?.server.stats()).toMatchObject({ deferred: 0, errorQueue: 0 });
    expect((await nodes[0]?.notes("server"))?.sort()).toEqual([...texts].sort());
    expect(calls.sort()).toEqual([...texts].sort());
  });

  test("a saga keeps its state across a restart, and ending it cancels its timeout", async () => {
    const database = await fresh();
    const node = await startNode(database);
    await node.client().run(order("a"), order("a"), order("b"), pay("a"), pay("b"), pay("never ordered"));
    await node.server.stop();

    const restarted = await startNode(database);
    await restarted.client().run(pay("a"));
    expect(await rowCounts(restarted.db, ["bus_sagas", "bus_deferred"])).toEqual({
      bus_sagas: 1,
      bus_deferred: 1,
    });
    restarted.time.aheadMs = 60_000;
    await expect.poll(() => restarted.notes("server")).toEqual(["paid a", "expired b after 1"]);
    expect(await rowCounts(restarted.db, ["bus_sagas", "bus_deferred"])).toEqual({});
  });

  test("a saga's step is undone with its batch", async () => {
    const node = await startNode(await fresh());
    await node.client().run(order("a"), REFUSE);
    expect(await rowCounts(node.db, ["bus_sagas", "bus_deferred"])).toEqual({});
  });
});
