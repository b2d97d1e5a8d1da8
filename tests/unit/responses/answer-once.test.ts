import { expect, test } from "vitest";
import { freshDatabase } from "../../support/database.ts";
import { NEVER_MS, startNode } from "../server/support/test-node.ts";
import { add, MY_NOTES, type WireClient } from "../server/support/wire-client.ts";

const stepping = (key: string) => ({ name: "Stepping", key: "Stepping()", input: { key } });

async function start() {
  const node = await startNode(await freshDatabase("SQLite"), { settings: { checkIntervalMs: NEVER_MS } });
  const runs: string[] = [];
  for (const key of ["a", "b"]) {
    node.steps[key] = ({ user }) => {
      runs.push(key);
      return `${key} for ${user.role}`;
    };
  }
  const ann = node.client();
  await ann.poll();

  /** With no socket between, requests that are made together share a transaction. */
  async function ask(client: WireClient, query: object) {
    const request = new Request(`${node.url}/bus/v1/send`, {
      method: "POST",
      headers: { "content-type": "application/json", "x-user": client.user },
      body: JSON.stringify(client.sendBody([], { queries: [query] })),
    });
    const [{ data, error }] = (await (await node.server.routes.fetch(request)).json()).snapshot.responses;
    return data ?? error.code;
  }
  return { node, ann, runs, ask };
}

test("a send and the poll that it wakes share one run of their answer", async () => {
  const { node, ann, runs } = await start();
  const { cursor } = await ann.ask(stepping("a"));
  const held = ann.hold({ watched: [{ ...stepping("a"), cursor }] });
  await node.holds(1);
  const sent = await ann.send([ann.batch(add("one"))], { queries: [stepping("a")] });
  expect((await held).snapshot).toEqual(sent.snapshot);
  expect(runs).toEqual(["a", "a"]);
});

test("an answer is used again only within its transaction, and by its device", async () => {
  const { node, ann, runs, ask } = await start();
  const tablet = node.client();
  await tablet.poll();
  await Promise.all([ann, ann, tablet].map((client) => ask(client, stepping("a"))));
  expect(runs).toHaveLength(2);
  await ask(ann, stepping("a"));
  expect(runs).toHaveLength(3);
});

test("one key with another input, query or role gets an answer of its own", async () => {
  const { node, ann, ask } = await start();
  const other = { ...stepping("b"), name: MY_NOTES.name };
  const asked = [stepping("a"), stepping("b"), other, stepping("b")].map((query) => ask(ann, query));
  node.roles.ann = "editor";
  asked.push(ask(ann, stepping("b")));
  expect(await Promise.all(asked)).toEqual([
    "a for writer",
    "b for writer",
    [],
    "b for writer",
    "b for editor",
  ]);
});

test("an answer that threw is run again for the next request", async () => {
  const { node, ann, runs, ask } = await start();
  node.steps.a = () => {
    if (runs.push("a") === 1) throw new Error("Once only.");
    return "mended";
  };
  expect(await Promise.all([ask(ann, stepping("a")), ask(ann, stepping("a"))])).toEqual([
    "unanswered",
    "mended",
  ]);
});
