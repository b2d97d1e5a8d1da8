import { expect, test } from "vitest";
import { LIMITS } from "../../../shared/bus/index.ts";
import { onEachDatabase } from "../../support/database.ts";
import { Items, Noted } from "./support/notes-app.ts";
import { NEVER_MS, startNode } from "./support/test-node.ts";
import { add, MY_NOTES, publish, textsOf } from "./support/wire-client.ts";

const NEVER = { checkIntervalMs: NEVER_MS };

onEachDatabase((fresh) => {
  test("a held poll brings a fresh response when another device changes what it watches", async () => {
    const node = await startNode(await fresh(), { settings: NEVER });
    const phone = node.client();
    const before = (await phone.poll({ watched: [MY_NOTES] })).snapshot;
    const poll = phone.hold({ watched: [{ ...MY_NOTES, cursor: before?.responses[0]?.cursor }] });
    await node.holds(1);
    await node.client("bob").run(add("not hers"));
    await node.client().run(add("from the laptop"));
    const { snapshot } = await poll;
    expect(snapshot?.responses[0]?.data).toEqual(["from the laptop"]);
    expect(snapshot?.timestamp).toBeGreaterThan(before?.timestamp as number);
  });

  test("a client that drops its poll frees the waiter, and polls for each user are capped", async () => {
    const node = await startNode(await fresh(), { settings: { pollsPerUser: 2 } });
    const drop = new AbortController();
    const polls = [1, 2].map(() =>
      node
        .client()
        .hold({}, { signal: drop.signal })
        .catch(() => "dropped"),
    );
    await node.holds(2);
    const refused = await node.client().hold();
    expect(refused).toMatchObject({
      status: 429,
      error: { reason: expect.stringContaining("at most 2 polls") },
    });
    expect((await node.client("bob").poll()).status).toBe(200);

    drop.abort();
    expect(await Promise.all(polls)).toEqual(["dropped", "dropped"]);
    // Sooner than the hold would end by itself.
    await expect.poll(() => node.server.stats(), { timeout: 20_000 }).toMatchObject({ heldPolls: 0 });
    expect((await node.client().poll()).status).toBe(200);
  });

  test("a poll is held for the stated limit at most, however long it asks for", async () => {
    const waits: number[] = [];
    const after = (ms, action) => {
      waits.push(ms);
      const timer = setTimeout(action, ms === LIMITS.holdMs ? 0 : ms);
      return () => clearTimeout(timer);
    };
    const node = await startNode(await fresh(), { clock: { now: Date.now, after } });
    expect(await node.client().hold({ holdMs: 40_000 })).toMatchObject({ status: 200, streams: [] });
    expect(waits).not.toContain(40_000);
  });

  test("stopping the server answers its held polls, and refuses what comes after", async () => {
    const node = await startNode(await fresh());
    const poll = node.client().hold();
    await node.holds(1);
    await node.server.stop();
    expect(await poll).toMatchObject({ status: 200, streams: [] });
    expect((await node.client().poll()).status).toBe(503);
  });

  test("a subscriber that was away gets a long backlog in order, in several replies", async () => {
    const node = await startNode(await fresh());
    const bob = node.client("bob");
    await node.client().run(publish("news", "before he subscribed"));
    await bob.subscribe("topic:news");
    const texts = Array.from({ length: 450 }, (_, index) => `${index}`);
    await node.server.transact(({ publish }) => {
      for (const text of texts) publish("news", Noted({ text }));
    });
    const pages = [await bob.poll(), await bob.poll(), await bob.poll()];
    expect(pages.flatMap((page) => textsOf(page, "topic:news"))).toEqual(texts);
    expect((await bob.poll()).streams).toEqual([]);
  });

  test("a large reply is compressed for a client that accepts it, and only then", async () => {
    const node = await startNode(await fresh());
    const ann = node.client();
    const text = "long ".repeat(5000);
    await ann.run(add(text));
    for (const [accepted, used] of [
      ["br, gzip", "gzip"],
      ["identity", null],
      ["gzip;q=0", null],
    ] as const) {
      const answer = await ann.poll({ watched: [MY_NOTES] }, { headers: { "accept-encoding": accepted } });
      expect(answer.headers.get("content-encoding")).toBe(used);
      expect(answer.snapshot?.responses[0]?.data).toEqual([text]);
    }
  });

  test("a collection comes in pages, takes in changes made meanwhile, and then sends only changed rows", async () => {
    const node = await startNode(await fresh());
    const change = (ids: string[], write) =>
      node.server.transact(async ({ db, changed }) => {
        await write(db).execute();
        changed(Items, ids);
      });
    const ids = Array.from({ length: 4500 }, (_, index) => `item ${index}`);
    await change(ids, (db) => db.insertInto("items").values(ids.map((id) => ({ id, label: "new" }))));
    const ann = node.client();
    const held = new Map();
    let cursor: string | undefined;
    const next = async () => {
      const response = (await ann.poll({ watched: [{ name: "Items", key: "Items", cursor }] })).snapshot
        ?.responses[0];
      cursor = response?.cursor ?? cursor;
      for (const [key, row] of response?.page?.rows ?? []) row ? held.set(key, row) : held.delete(key);
      return response?.page;
    };

    expect(await next()).toMatchObject({ first: true, remaining: 2500 });
    await change(["item 1", "item 4000"], (db) =>
      db.updateTable("items").set({ label: "edited" }).where("id", "in", ["item 1", "item 4000"]),
    );
    expect(await next()).toMatchObject({ first: false, remaining: 501 });
    expect(await next()).toMatchObject({ first: false, remaining: 0 });
    expect(await next()).toBeUndefined();
    const stored = await node.db.selectFrom("items").selectAll().execute();
    expect(held).toEqual(new Map(stored.map((row) => [row.id, row])));

    await change(["item 2"], (db) => db.deleteFrom("items").where("id", "=", "item 2"));
    expect(await next()).toEqual({ first: false, remaining: 0, rows: [["item 2", null]] });
  });
});
