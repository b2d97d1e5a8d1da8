// The fixtures are what the first release stored and sent. They never change: a later format gets its own.
import { readFileSync } from "node:fs";
import { isReplyTo } from "../../shared/bus/protocol/decode-reply.ts";
import { ACCOUNT_ROUTES } from "../../shared/library/accounts.ts";
import { test as onLibrary } from "../support/fixtures.ts";
import { addNotes, eventually, expect, expectSettled, expectView, test } from "./notes-app/fixtures.ts";

/** A batch counts as settled just now, or a server would one day take it to be past retention. */
const readFixture = (name: string) =>
  readFileSync(new URL(`fixtures/${name}.jsonl`, import.meta.url), "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line, (key, value) => (key === "at" ? Date.now() : value)));

test("a device's IndexedDB at version 1 opens whole, and its outbox and history are sent", async ({
  page,
  server,
  faultProxy,
}) => {
  await page.goto(`${faultProxy.url}/empty`);
  await page.evaluate(async (records) => {
    const request = indexedDB.open("alexandria-sync", 1);
    request.onupgradeneeded = () => {
      const store = request.result.createObjectStore("records");
      for (const [key, value] of records) store.put(value, key);
    };
    await new Promise((resolve) => request.addEventListener("success", resolve));
    request.result.close();
  }, readFixture("indexed-db-1"));
  const down = faultProxy.respond("/bus/", { status: 502 });
  await page.goto(faultProxy.url);

  await expectView(page, { user: "writer", notes: ["delivered", "waiting 1", "waiting 2"], problems: 1 });
  expect(await page.evaluate(() => client.changes.get())).toMatchObject([
    { status: "rejected", code: "empty", commands: [{ input: { text: "" } }] },
    { status: "waiting", commands: [{ input: { text: "waiting 1" } }] },
    { status: "cancelling", commands: [{ input: { text: "cancelled" } }] },
    { status: "waiting", commands: [{ input: { text: "waiting 2" } }] },
  ]);
  await eventually(() =>
    page.evaluate(() => [...client.collection(messages.Tags).get().rows.keys()]),
  ).toEqual(["red"]);
  expect(
    await page.evaluate(() => new Promise((resolve) => client.subscribe(messages.TagAdded, resolve))),
  ).toBe("red");

  // This server has never seen the device, so the history goes too.
  await addNotes(page, "new");
  down.clear();
  await expectSettled(page, server, ["delivered", "waiting 1", "waiting 2", "new"]);

  await page.evaluate(() => client.setUser("signed out"));
  await eventually(() => page.evaluate(() => client.changes.get())).toMatchObject([
    { status: "waiting", commands: [{ input: { text: "parked" } }] },
  ]);
});

onLibrary(
  "requests recorded in wire version 1 are answered as they were then",
  async ({ request, server }) => {
    const exchanges = readFixture("wire-1");
    expect(exchanges.length).toBeGreaterThan(5);
    let signedIn: string | undefined;
    for (const { role, path, body, expected } of exchanges) {
      if (role !== signedIn) {
        await expect(
          await request.post(server.url + ACCOUNT_ROUTES.demoSignIn.path, { data: { role } }),
        ).toBeOK();
        signedIn = role;
      }
      const response = await request.post(server.url + path, { data: body });
      await expect(response).toBeOK();
      const reply = await response.json();
      expect(isReplyTo(body.nonce, reply)).toBe(true);
      expect(reply).toMatchObject(expected);
      expect(
        [...(reply.snapshot?.responses ?? []), ...(reply.streams ?? [])].filter(({ error }) => error),
      ).toEqual([]);
    }
  },
);
