import { once } from "node:events";
import { Agent, createServer, request } from "node:http";
import { gzipSync } from "node:zlib";
import express from "express";
import { expect, onTestFinished, test } from "vitest";
import { systemClock } from "../../shared/bus/clock.ts";
import { encodeFrame, FRAME_TYPE } from "../../shared/bus/protocol/frame.ts";
import { LIMITS } from "../../shared/bus/protocol/limits.ts";
import { nodeHandler, nodeRequestOf } from "../../sync-server/bus/index.ts";
import { freshDatabase } from "../support/database.ts";
import { startNode } from "../unit/server/support/test-node.ts";
import { add, MY_NOTES, WireClient } from "../unit/server/support/wire-client.ts";

/** `mount` gives the listener that serves the bus's handler. The bus is reached under `prefix`. */
async function serve(mount, { prefix = "", ...options } = {}) {
  const node = await startNode(await freshDatabase("SQLite"), options);
  const http = createServer(mount(nodeHandler(node.server)));
  await once(http.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => http.close().closeAllConnections());
  const origin = `http://127.0.0.1:${http.address().port}`;
  return { ...node, origin, phone: new WireClient(origin + prefix) };
}

const limit = "2mb";
const after = (parser) => (bus) => express().use(parser).use(bus);
/** Express 4's parsers give every request a `body`, even one that they leave unread. */
const emptyBody = (incoming, _, next) => {
  incoming.body = {};
  next();
};

const MOUNTS = [
  ["plain Node.js", "", (bus) => bus],
  ["plain Node.js, under a path", "/a/b", (bus) => bus],
  ["Express, after express.json()", "", after(express.json({ limit }))],
  ["Express, after express.raw()", "", after(express.raw({ type: "*/*", limit }))],
  ["Express, after express.text()", "", after(express.text({ type: "application/json", limit }))],
  ["Express, with a body that is only a default", "", after(emptyBody)],
  ["Express, under a path", "/api", (bus) => express().use(express.json({ limit })).use("/api", bus)],
  ["Express, under /bus/v1", "", (bus) => express().use("/bus/v1", bus)],
  ["Express, on a route", "/api", (bus) => express().all("/api/*rest", bus)],
  ["Express, in a router", "/api/ann", (bus) => express().use("/api", express.Router().use("/:team", bus))],
];

test.each(MOUNTS)("%s: commands, long replies, files and limits work", async (_, prefix, mount) => {
  const { phone, notes } = await serve(mount, { prefix });
  const text = "é🙂".repeat(20_000);
  const sent = await phone.send([phone.batch(add(text))], { queries: [MY_NOTES] });
  expect([sent.outcomes[0].outcome.status, sent.headers.get("content-encoding")]).toEqual([
    "accepted",
    "gzip",
  ]);
  expect(JSON.stringify(sent.snapshot)).toContain(text);
  expect(await notes()).toEqual([text]);

  const chunk = JSON.stringify({ ...phone.pollBody(), file: "0".repeat(36), offset: 0 });
  const frame = { body: encodeFrame(chunk, Uint8Array.of(255, 0)), headers: { "content-type": FRAME_TYPE } };
  // The server can say this only once it has read the frame.
  const { error } = await phone.post("upload", "", frame);
  expect(error.reason).toBe("No accepted command of this client names that file.");

  const tooLarge = await phone.send([], { padding: "x".repeat(LIMITS.requestBytes) });
  expect([tooLarge.status, tooLarge.error.code]).toEqual([413, "too-large"]);
  expect((await phone.post("send", "", { method: "GET", body: null })).status).toBe(405);
});

test("other requests go on to Express, and get a 404 from plain Node.js", async () => {
  const withExpress = await serve((bus) =>
    express()
      .use(bus)
      .get("/about", (_, out) => out.send("About")),
  );
  expect(await (await fetch(`${withExpress.origin}/about?next=/bus/v1/send`)).text()).toBe("About");
  expect((await fetch(`${(await serve((bus) => bus)).origin}/about`)).status).toBe(404);
});

test("a bus at the root leaves alone the requests of one that is mounted after it", async () => {
  const billing = await startNode(await freshDatabase("SQLite"));
  const tasks = await serve((bus) =>
    express()
      .all("/*any", (_, __, next) => next())
      .use(bus)
      .use("/billing", nodeHandler(billing.server)),
  );
  await tasks.phone.run(add("Paint"));
  await new WireClient(`${tasks.origin}/billing`).run(add("Invoice"));
  expect([await tasks.notes(), await billing.notes()]).toEqual([["Paint"], ["Invoice"]]);
});

test("a body that a parser has inflated is read, and one that something has swallowed is named", async () => {
  const { phone } = await serve(after(express.json()));
  const body = gzipSync(JSON.stringify(phone.sendBody([phone.batch(add("Paint"))])));
  expect((await phone.post("send", "", { body, headers: { "content-encoding": "gzip" } })).status).toBe(200);

  const swallowing = await serve(after((incoming, _, next) => incoming.resume().on("end", next)));
  expect((await swallowing.phone.send([])).error.reason).toContain("Put the bus's handler before it");
});

test("authenticate finds the user that a middleware has put on the request", async () => {
  const passport = (incoming, _, next) => {
    incoming.user = { id: "ann", role: "writer" };
    next();
  };
  const { phone } = await serve(after(passport), { authenticate: (web) => nodeRequestOf(web)?.user });
  expect(await phone.run(add("Paint"))).toEqual({ status: "accepted" });
});

test("a poll is let go when its device hangs up", async () => {
  // On this clock a hold never runs out.
  const clock = {
    ...systemClock,
    after: (ms, action) => (ms > 20_000 ? () => {} : systemClock.after(ms, action)),
  };
  const { phone, holds } = await serve(after(express.json()), { clock });
  const { streams } = await phone.post("poll", phone.pollBody({ cursors: { user: null } }));
  const held = phone.pollBody({ cursors: { user: streams[0].cursor }, holdMs: 25_000 });
  const hangUp = new AbortController();
  const polling = phone.post("poll", held, { signal: hangUp.signal }).catch(() => "hung up");
  await holds(1);
  hangUp.abort();
  await holds(0);
  expect(await polling).toBe("hung up");
});

test("a connection still works after a body of unknown length is refused, and after a bad host or method", async () => {
  const { origin, phone } = await serve((bus) => bus);
  const agent = new Agent({ keepAlive: true, maxSockets: 1 });
  onTestFinished(() => agent.destroy());
  async function statusOf(body, { method = "POST", ...extra } = {}) {
    const headers = { "content-type": "application/json", "x-user": "ann", ...extra };
    const outgoing = request(`${origin}/bus/v1/send`, { method, agent, headers });
    if (body) outgoing.write(body);
    const [response] = await once(outgoing.end(), "response");
    await response.toArray();
    return response.statusCode;
  }
  const body = JSON.stringify(phone.sendBody([]));
  expect(await statusOf("x".repeat(8 * LIMITS.requestBytes))).toBe(413);
  expect(await statusOf(body, { "x-user": "" })).toBe(401);
  expect(await statusOf("", { method: "TRACE" })).toBe(405);
  expect(await statusOf(body, { host: "not a host" })).toBe(200);
});
