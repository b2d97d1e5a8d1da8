import { expect, test } from "vitest";
import { onEachDatabase } from "../../support/database.ts";
import { rowCounts, startNode, throwing } from "./support/test-node.ts";
import { add, everything, statuses, step } from "./support/wire-client.ts";

onEachDatabase((fresh) => {
  async function withFailedBatch() {
    const node = await startNode(await fresh(), { settings: { tries: 1 } });
    node.steps.flaky = throwing;
    const ann = node.client();
    const batch = ann.batch(add("precious"), step("flaky"));
    expect(statuses(await ann.deliver(batch))).toEqual(["failed"]);
    const ref = { id: batch.id, sequence: batch.sequence };
    return { node, ann, batch, ref, mend: () => delete node.steps.flaky };
  }

  test("a consumer that always throws gets five tries, then the error queue, and later batches go on", async () => {
    const node = await startNode(await fresh());
    node.steps.broken = throwing;
    const ann = node.client();
    const batches = [ann.batch(everything("held"), step("broken")), ann.batch(add("later"))];
    for (let tries = 1; tries < 5; tries++) expect(statuses(await ann.send(batches))).toEqual([]);
    expect(await rowCounts(node.db)).toEqual({});

    const answer = await ann.send(batches);
    expect(statuses(answer)).toEqual(["failed", "accepted"]);
    expect(JSON.stringify(answer)).not.toContain("on fire");
    expect(await node.notes()).toEqual(["later"]);
    expect(await node.server.errors.list()).toMatchObject([
      {
        kind: "batch",
        user: "ann",
        tries: 5,
        messages: batches[0]?.commands,
        error: expect.stringContaining("on fire"),
      },
    ]);
    expect(statuses(await ann.send(batches))).toEqual(["failed", "accepted"]);
    expect(node.errors).toHaveLength(5);
  });

  test("a message or a version that the server does not know is kept in the error queue", async () => {
    const node = await startNode(await fresh());
    const ann = node.client();
    const unknown = [
      { name: "FromTheFuture", input: { keep: "me" } },
      { ...add("x"), version: 3 },
    ];
    const answer = await ann.send(unknown.map((message) => ann.batch(message)));
    expect(statuses(answer)).toEqual(["failed", "failed"]);
    expect((await node.server.errors.list()).flatMap(({ messages }) => messages)).toEqual(unknown);
  });

  test("an operator's retry runs the batch once, and wakes its sender with the outcome", async () => {
    const { node, ann, ref, mend } = await withFailedBatch();
    const poll = ann.hold({ failed: [ref] });
    await node.holds(1);
    expect(await node.server.errors.retry(ref.id)).toMatchObject({ status: "failed" });
    expect(await node.server.errors.get(ref.id)).toMatchObject({ tries: 2 });

    mend();
    const both = await Promise.all([node.server.errors.retry(ref.id), node.server.errors.retry(ref.id)]);
    expect(both.filter(Boolean)).toEqual([{ status: "accepted" }]);
    expect((await poll).outcomes).toEqual([{ ...ref, outcome: { status: "accepted" } }]);
    expect(await node.notes()).toEqual(["precious"]);
    expect(await node.server.errors.list()).toEqual([]);
  });

  test("an operator's retry that fails only at the commit leaves the batch in the queue, with that error", async () => {
    const { node, ref } = await withFailedBatch();
    node.steps.flaky = ({ db }) => db.insertInto("labels").values({ item: "no such item" }).execute();
    expect(await node.server.errors.retry(ref.id)).toMatchObject({ status: "failed" });
    expect((await node.server.errors.get(ref.id))?.error).toMatch(/foreign key/i);
  });

  test("an operator's retry is refused once the sender has lost the right to the command", async () => {
    const { node, ref, mend } = await withFailedBatch();
    mend();
    node.roles.ann = "guest";
    expect(await node.server.errors.retry(ref.id)).toMatchObject({ status: "rejected", code: "forbidden" });
    expect(await node.notes()).toEqual([]);
  });

  test("a discarded batch never runs, and its sender is told", async () => {
    const { node, ann, ref } = await withFailedBatch();
    expect(await node.server.errors.discard(ref.id)).toBe(true);
    expect(await node.server.errors.discard(ref.id)).toBe(false);
    expect(await node.server.errors.retry(ref.id)).toBeUndefined();
    expect((await ann.poll({ failed: [ref] })).outcomes?.[0]?.outcome).toMatchObject({ code: "discarded" });
  });

  test("a retry by the sender and one by the operator at once take effect once", async () => {
    const { node, ann, batch, ref, mend } = await withFailedBatch();
    mend();
    const again = { ...ann.batch(...batch.commands), replaces: ref };
    const [answer] = await Promise.all([ann.deliver(again), node.server.errors.retry(ref.id)]);
    expect(statuses(answer)).toEqual(["accepted"]);
    expect(await node.notes()).toEqual(["precious"]);
    expect(await node.server.errors.list()).toEqual([]);
  });

  test("two retries of one failed batch by its sender take effect once", async () => {
    const { node, ann, batch, ref, mend } = await withFailedBatch();
    mend();
    const retry = () => ann.deliver({ ...ann.batch(...batch.commands), replaces: ref });
    expect(statuses(await retry())).toEqual(["accepted"]);
    expect((await retry()).outcomes?.[0]?.outcome).toMatchObject({ code: "bus/replaced" });
    expect(await node.notes()).toEqual(["precious"]);
  });

  test("erasing a user leaves nothing of theirs in the bus's tables", async () => {
    const { node, ann } = await withFailedBatch();
    await ann.run(add("more"));
    await node.server.eraseUser("ann");
    const tables = ["bus_clients", "bus_receipts", "bus_tries", "bus_errors", "bus_streams", "bus_events"];
    expect(await rowCounts(node.db, tables)).toEqual({});
  });
});
