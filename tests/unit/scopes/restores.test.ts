// A reply may show another program's write before the bus has logged it, and a restore may take that write back.
import { expect, test } from "vitest";
import { onEachDatabase } from "../../support/database.ts";
import { startUndrained } from "./jobs-node.ts";

/** Leaves the database as it was before the test's write, and before all that the bus has stored since. */
const restore = (node, undoWrite: string) =>
  node.outside(undoWrite, "delete from bus_inbox", "delete from bus_cursors");

onEachDatabase((fresh) => {
  test("a row is sent again after a restore takes back a write that was never logged", async () => {
    const node = await startUndrained(await fresh());
    const ann = node.follower("ann");
    await node.outside("update jobs set title = 'Lost' where id = 'a-1'");
    expect(await ann.news()).toContainEqual(["a-1", "Lost"]);
    await node.write("update jobs set title = 'Later' where id = 'b-1'");
    expect(await ann.news()).toEqual([]);

    await restore(node, "update jobs set title = 'Job' where id = 'a-1'");
    expect(await ann.news()).toContainEqual(["a-1", "Job"]);
    expect(await ann.poll()).toBeUndefined();
  });

  test("so is a query's response", async () => {
    const node = await startUndrained(await fresh());
    const ann = node.client("ann");
    const ask = async (cursor?: string) =>
      (await ann.poll({ watched: [{ key: "JobCount()", name: "JobCount", cursor }] })).snapshot?.responses[0];
    await node.outside("insert into jobs values ('a-3', 'a', null, 'Lost')");
    const first = await ask();
    expect(first?.data).toBe(3);

    await restore(node, "delete from jobs where id = 'a-3'");
    const second = await ask(first?.cursor);
    expect(second?.data).toBe(2);
    expect(await ask(second?.cursor)).toBeUndefined();
  });
});
