import type { Page } from "@playwright/test";
import type { Fault } from "../support/fault-proxy.ts";
import {
  addNotes,
  test as base,
  eventually,
  expect,
  expectSettled,
  expectView,
  POLL,
  SEND,
  signIn,
} from "./notes-app/fixtures.ts";

// Nothing here needs a profile on disk, and a context of the shared browser starts far sooner.
const test = base.extend({
  tab: async ({ page, faultProxy }, use) => {
    await page.goto(faultProxy.url);
    await use(await signIn(page));
  },
});

const workerOf = (tab: Page) => tab.context().serviceWorkers()[0];

/** Resolves once the engine has met the fault, and has tried again by itself. */
async function retriedDespite(fault: Fault): Promise<void> {
  await fault.struck;
  await eventually(() => fault.count).toBeGreaterThan(2);
}

test("a lost response is asked for again, and brings the first outcome", async ({
  tab,
  server,
  faultProxy,
}) => {
  const lost = faultProxy.dropResponse(SEND, 2);
  const outcomes = await tab.evaluate(async () => {
    const sent = await Promise.all([add("once"), add("")]);
    return Promise.all(sent.map(({ outcome }) => outcome));
  });
  expect(lost.count).toBe(2);
  expect(outcomes).toEqual([
    { status: "accepted" },
    { status: "rejected", code: "empty", reason: "A note needs some text." },
  ]);
  await expectSettled(tab, server, ["once"]);
  expect(await tab.evaluate(() => shown)).toEqual([[], ["once", ""], ["once"]]);
});

test("a portal's page or redirect, a 502, a 404 and a replayed answer count for nothing", async ({
  tab,
  server,
  faultProxy,
}) => {
  const notes = ["before"];
  await addNotes(tab, "before");
  await expectSettled(tab, server, notes);
  const replayed = faultProxy.requests.find(({ path }) => path === SEND).response;
  const faults = {
    portal: () => faultProxy.captivePortal(),
    redirect: () => faultProxy.captivePortal("redirect"),
    502: () => faultProxy.respond(SEND, { status: 502, body: "Bad Gateway" }),
    404: () => faultProxy.respond(SEND, { status: 404, body: "{}" }),
    empty: () => faultProxy.respond(SEND, { status: 204 }),
    replayed: () => faultProxy.respond(SEND, { status: 200, body: replayed }),
  };
  for (const [name, start] of Object.entries(faults)) {
    const fault = start();
    await addNotes(tab, name);
    await retriedDespite(fault);
    await expectView(tab, { waiting: 1, problems: 0, notes: [...notes, name] });
    expect(server.notes()).toEqual(notes);
    fault.clear();
    notes.push(name);
    await expectSettled(tab, server, notes);
  }
  expect(faultProxy.requests.map(({ path }) => path)).not.toContain("/portal");
});

test("a 429's Retry-After is waited out, whatever else prompts a retry", async ({
  tab,
  server,
  faultProxy,
}) => {
  const refusal = faultProxy.respond(SEND, { status: 429, headers: { "retry-after": "500" } }, 1);
  await addNotes(tab, "first");
  await eventually(() => workerOf(tab).evaluate(() => countTimers(500_000))).toBe(1);

  const polled = faultProxy.delayResponse(({ path, body }) => path === POLL && !JSON.parse(body).holdMs, 0);
  await addNotes(tab, "second");
  await tab.evaluate(() => dispatchEvent(new Event("online")));
  await polled.struck;
  expect(faultProxy.requests.filter(({ path }) => path === SEND)).toEqual([await refusal.struck]);

  await workerOf(tab).evaluate(() => fireTimers(500_000));
  await expectSettled(tab, server, ["first", "second"]);
});

test("under a proxy's body limit requests shrink, and a batch that cannot fit is shown as failed", async ({
  tab,
  server,
  faultProxy,
}) => {
  const limit = faultProxy.limitBody(4000);
  const notes = Array.from({ length: 40 }, (_, index) => `${index}`);
  await tab.evaluate(
    (notes) => Promise.all(notes.map((note) => add(note, "x".repeat(note === "20" ? 5000 : 500)))),
    notes,
  );
  await expectSettled(
    tab,
    server,
    notes.filter((note) => note !== "20"),
  );
  expect(limit.count).toBeGreaterThan(1);
  const [failed, ...rest] = await tab.evaluate(() => client.changes.get());
  expect(failed).toMatchObject({
    status: "failed",
    code: "too-large",
    commands: [{ input: { text: "20" } }],
  });
  expect(rest).toEqual([]);

  limit.clear();
  await tab.evaluate((id) => client.retry(id), failed.id);
  await expectSettled(tab, server, [...notes.filter((note) => note !== "20"), "20"]);
});

test("while an upload is stuck receiving goes on, and at its deadline it is given up and sent again", async ({
  tab,
  browser,
  server,
  faultProxy,
}) => {
  const stuck = faultProxy.hang(SEND, 1);
  await workerOf(tab).evaluate(() => holdTimers(30_000));
  await addNotes(tab, "stuck");
  const upload = await stuck.struck;

  const elsewhere = await browser.newPage();
  await elsewhere.goto(server.url);
  await addNotes(await signIn(elsewhere), "from elsewhere");
  await expectView(tab, { waiting: 1, notes: ["from elsewhere", "stuck"] });
  await elsewhere.close();

  expect(upload.open).toBe(true);
  expect(await workerOf(tab).evaluate(() => fireTimers(30_000))).toBe(1);
  await eventually(() => upload.open).toBe(false);
  await expectSettled(tab, server, ["from elsewhere", "stuck"]);
});

test("a poll that hangs is given up at its deadline, and the page is told that it is offline", async ({
  tab,
  faultProxy,
}) => {
  const hung = faultProxy.hang(POLL);
  await workerOf(tab).evaluate(() => holdTimers(10_000, 35_000));
  await eventually(() => workerOf(tab).evaluate(() => fireTimers(35_000))).toBe(1);
  await expectView(tab, { connection: "offline" });
  await hung.struck;
  hung.clear();
  await expectView(tab, { connection: "online" });
});

test("when the network returns, the outbox goes at once on online, on becoming visible and on load", async ({
  tab,
  server,
  faultProxy,
}) => {
  // With no retry timer and no Background Sync, only the trigger is left.
  await workerOf(tab).evaluate(() => {
    holdTimers(0, 20_000);
    registration.sync.register = async () => {};
  });
  const triggers = {
    online: async () => {
      const session = await tab.context().newCDPSession(tab);
      const unlimited = { latency: 0, downloadThroughput: -1, uploadThroughput: -1 };
      const wentOffline = tab.evaluate(
        () => new Promise((resolve) => addEventListener("offline", () => resolve(0))),
      );
      await session.send("Network.enable");
      await session.send("Network.emulateNetworkConditions", { ...unlimited, offline: true });
      await wentOffline;
      await session.send("Network.emulateNetworkConditions", { ...unlimited, offline: false });
    },
    visible: () => tab.evaluate(() => document.dispatchEvent(new Event("visibilitychange"))),
    load: () => tab.reload(),
  };
  const notes: string[] = [];
  for (const [name, trigger] of Object.entries(triggers)) {
    const offline = faultProxy.offline();
    await addNotes(tab, name);
    await expectView(tab, { connection: "offline", waiting: 1 });
    await eventually(() => workerOf(tab).evaluate(() => countTimers(1, 10_000))).toBe(2);
    offline.clear();
    await trigger();
    notes.push(name);
    await expectSettled(tab, server, notes);
    await expectView(tab, { connection: "online" });
  }
});
