import { expect, test } from "vitest";
import { onEachDatabase } from "../../support/database.ts";
import { rowCounts, startNode } from "./support/test-node.ts";
import { add, everything, MY_NOTES, publish, textsOf, updateOf } from "./support/wire-client.ts";

onEachDatabase((fresh) => {
  test("an expired session gets a 401, and its batch runs after the next sign-in", async () => {
    const node = await startNode(await fresh());
    const ann = node.client();
    const batch = ann.batch(add("waiting"));
    node.roles.ann = null;
    expect(await ann.send([batch])).toMatchObject({ status: 401, error: { code: "signed-out" } });
    expect(await ann.poll()).toMatchObject({ status: 401 });
    delete node.roles.ann;
    await ann.send([batch]);
    expect(await node.notes()).toEqual(["waiting"]);
  });

  test("one user's batch is never run under another's sign-in", async () => {
    const node = await startNode(await fresh());
    const ann = node.client();
    const answer = await ann.post("send", ann.sendBody([ann.batch(add("hers"))]), {
      headers: { "x-user": "bob" },
    });
    expect(answer).toMatchObject({ status: 401, error: { code: "wrong-user" } });
    expect(await rowCounts(node.db)).toEqual({});
  });

  test("a client that names another's client id is refused, on any node", async () => {
    const database = await fresh();
    const node = await startNode(database);
    const ann = node.client();
    await ann.run(everything("private"));
    for (const { client } of [node, await startNode(database)]) {
      const bob = Object.assign(client("bob"), { id: ann.id });
      expect(await bob.subscribe("client")).toMatchObject({ status: 403, error: { code: "forbidden" } });
      expect((await bob.send([bob.batch(add("forged"))])).status).toBe(403);
    }
    expect(await node.notes("bob")).toEqual([]);
  });

  test("a client that names another's stream, or a topic or collection that it may not read, is refused", async () => {
    const node = await startNode(await fresh());
    node.roles.bob = "guest";
    const [ann, bob] = [node.client(), node.client("bob")];
    await ann.run(everything("private"), publish("staff", "private"));
    const names = ["user:ann", `client:${ann.id}`, "topic:staff", "rows:Items", "topic:"];
    for (const name of names) bob.cursors[name] = "0.";
    const answer = await bob.poll({ watched: [{ name: "Items", key: "Items" }] });
    expect(names.map((name) => updateOf(answer, name)?.error?.code)).toEqual(names.map(() => "forbidden"));
    expect(answer.snapshot?.responses).toMatchObject([{ error: { code: "forbidden" } }]);
    expect(JSON.stringify(answer)).not.toContain("private");
  });

  test("a command that the user may not send rejects its whole batch", async () => {
    const node = await startNode(await fresh());
    node.roles.ann = "guest";
    expect(await node.client().run(add("allowed"), publish("news", "not allowed"))).toMatchObject({
      code: "forbidden",
    });
    expect(await rowCounts(node.db)).toEqual({ bus_receipts: 1 });
  });

  test("no client can send an event, a deferred message or a query as a command", async () => {
    const node = await startNode(await fresh());
    const ann = node.client();
    for (const name of ["Noted", "Later", "MyNotes"]) {
      expect(await ann.run({ name, input: { text: "forged" } })).toMatchObject({ status: "failed" });
    }
    expect(await node.notes("server")).toEqual([]);
  });

  /** Bob's poll watches a query, and `change` happens while it is held. */
  async function watchAcross(node, change) {
    const bob = node.client("bob");
    const secret = { name: "Stepping", key: "s", input: { key: "secret" } };
    const poll = bob.hold({ watched: [{ ...secret, cursor: (await bob.ask(secret))?.cursor }] });
    await node.holds(1);
    change();
    await node.client().run(publish("news", "public"));
    return (await poll).snapshot?.responses;
  }

  test("a role withdrawn during a poll keeps back a topic's events", async () => {
    const node = await startNode(await fresh());
    const bob = node.client("bob");
    await bob.subscribe("topic:staff", "topic:news");
    const poll = bob.hold();
    await node.holds(1);
    node.roles.bob = "guest";
    await node.client().run(publish("staff", "private"), publish("news", "public"));

    const answer = await poll;
    expect(updateOf(answer, "topic:staff")?.error?.code).toBe("forbidden");
    expect(textsOf(answer, "topic:news")).toEqual(["public"]);
    expect(JSON.stringify(answer)).not.toContain("private");
  });

  test("a query is answered for the role that the user has at the end of the poll", async () => {
    const node = await startNode(await fresh());
    node.steps.secret = ({ user }) => user.role;
    const responses = await watchAcross(node, () => (node.roles.bob = "reader"));
    expect(responses).toMatchObject([{ data: "reader" }]);
  });

  test("a permission withdrawn during a poll keeps back a response, though the user is as before", async () => {
    const barred = new Set<string>();
    const node = await startNode(await fresh(), { authorize: ({ id }) => !barred.has(id) });
    node.steps.secret = () => "private";
    const responses = await watchAcross(node, () => barred.add("bob"));
    expect(responses).toMatchObject([{ error: { code: "forbidden" } }]);
    expect(JSON.stringify(responses)).not.toContain("private");
  });

  test("a sign-out during a poll gets a 401 in place of the news", async () => {
    const node = await startNode(await fresh());
    const bob = node.client("bob");
    await bob.subscribe("topic:news");
    const poll = bob.hold();
    await node.holds(1);
    node.roles.bob = null;
    await node.client().run(publish("news", "too late"));
    expect(await poll).toMatchObject({ status: 401 });
  });

  test("a request from another origin is refused, unless that origin is listed", async () => {
    const node = await startNode(await fresh(), { origins: ["https://app.example"] });
    const ann = node.client();
    const from = async (headers) =>
      (await ann.post("send", ann.sendBody([], { queries: [MY_NOTES] }), { headers })).status;
    expect(await from({ origin: "https://other.example" })).toBe(403);
    expect(await from({ origin: "null" })).toBe(403);
    expect(await from({ "sec-fetch-site": "cross-site" })).toBe(403);
    expect(await from({ origin: "https://sub.app.example", "sec-fetch-site": "same-site" })).toBe(403);
    expect(await from({ origin: node.url })).toBe(200);
    expect(await from({ origin: "https://app.example", "sec-fetch-site": "cross-site" })).toBe(200);
  });
});
