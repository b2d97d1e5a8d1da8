import puppeteer, { type Page } from "puppeteer-core";
import { chromiumUnderPuppeteer } from "./drivers/puppeteer.ts";
import {
  addNotes,
  test as base,
  eventually,
  expect,
  expectSettled,
  expectView,
  heldPolls,
  overPlainHttp,
  POLL,
  SEND,
  signIn,
} from "./notes-app/fixtures.ts";

// Playwright has every tab believe that it is in front, and Chromium freezes no such tab.
const test = base.extend<{ openTabs(count: number): Promise<Page[]> }>({
  openTabs: async ({ faultProxy, host }, use) => {
    const options = await chromiumUnderPuppeteer();
    const plain = overPlainHttp(faultProxy.url);
    const browser = await puppeteer.launch({ ...options, args: [...options.args, ...plain.args] });
    await use(async (count) => {
      const tabs: Page[] = [];
      while (tabs.length < count) {
        const tab = await browser.newPage();
        await tab.goto(`${host === "page" ? plain.baseURL : faultProxy.url}/?tab=${tabs.length}`);
        tabs.push(await signIn(tab, host));
      }
      // Check whose poll it is: an earlier tab may not have handed over to the last one yet.
      const leader = host === "page" ? tabs.at(-1).url() : `${faultProxy.url}/worker.js`;
      await eventually(() => heldPolls(faultProxy).map(({ referrer }) => referrer)).toEqual([leader]);
      return tabs;
    });
    await browser.close();
  },
});

async function setLifecycle(tab: Page, state: "frozen" | "active"): Promise<void> {
  await (await tab.createCDPSession()).send("Page.setWebLifecycleState", { state });
}

for (const host of ["worker", "page"] as const) {
  test.describe(`with the engine in the ${host}`, () => {
    test.use({ host });

    test("ten tabs share one sender and one poll, and all agree while one is frozen in the middle of sending", async ({
      openTabs,
      server,
      faultProxy,
    }) => {
      const others = await openTabs(10);
      // The tab in front is the one that leads.
      const frozen = others.pop();
      await addNotes(others[0], "first");
      for (const tab of others) await expectSettled(tab, server, ["first"]);
      expect(faultProxy.requests.filter(({ path }) => path === SEND)).toHaveLength(1);

      await frozen.evaluate(() => {
        let froze = false;
        document.addEventListener("freeze", () => {
          froze = true;
        });
        window.sending = (async () => {
          let count = 0;
          while (!froze && count < 10_000) await add(`frozen ${count++}`);
          return { froze, count };
        })();
      });
      await eventually(() => server.notes().length).toBeGreaterThan(1);
      await setLifecycle(frozen, "frozen");

      await Promise.all(others.map((tab, index) => addNotes(tab, `${index} a`, `${index} b`)));
      await eventually(() => server.notes().filter((note) => note.endsWith(" b"))).toHaveLength(9);
      for (const [index, tab] of others.entries()) {
        await expectSettled(tab, server, server.notes());
        expect(server.notes().filter((note) => note.startsWith(`${index} `))).toEqual([
          `${index} a`,
          `${index} b`,
        ]);
      }
      await eventually(() => heldPolls(faultProxy).length).toBe(1);

      await setLifecycle(frozen, "active");
      const { froze, count } = await frozen.evaluate(() => sending);
      expect(froze).toBe(true);
      await eventually(() => server.notes().filter((note) => note.startsWith("frozen"))).toEqual(
        Array.from({ length: count }, (_, index) => `frozen ${index}`),
      );
      for (const tab of [frozen, ...others]) await expectSettled(tab, server, server.notes());
    });
  });
}

test("a frozen tab does not hold up an upgrade of IndexedDB", async ({ openTabs, server, faultProxy }) => {
  const [frozen, other] = await openTabs(2);
  // A connection closes only after its last read, so this lets that end and starts no more.
  const offline = faultProxy.offline();
  await frozen.evaluate(async () => {
    holdTimers(3000, 5000);
    await client.setUser("writer");
    // The news of that may have begun one more read, which a write has to wait for.
    const request = indexedDB.open("alexandria-sync");
    await new Promise((resolve) => request.addEventListener("success", resolve));
    const write = request.result.transaction("records", "readwrite");
    write.objectStore("records").count();
    await new Promise((resolve) => write.addEventListener("complete", resolve));
    request.result.close();
  });
  await setLifecycle(frozen, "frozen");
  offline.clear();
  // A frozen tab still gets the news of this.
  await addNotes(other, "news");
  await expectSettled(other, server, ["news"]);
  const upgrade = await other.evaluate(() => {
    const request = indexedDB.open("alexandria-sync", 1000);
    return new Promise((resolve) =>
      request.addEventListener("success", () => resolve(request.result.version)),
    );
  });
  expect(upgrade).toBe(1000);
});

test.describe("with the engine in the page", () => {
  test.use({ host: "page" });

  test("a leading tab that hangs with no warning is replaced", async ({ openTabs, server }) => {
    const [other, leader] = await openTabs(2);
    const session = await leader.createCDPSession();
    await session.send("Debugger.enable");
    const paused = new Promise((resolve) => session.once("Debugger.paused", resolve));
    void session.send("Runtime.evaluate", { expression: "debugger" }).catch(() => {});
    await paused;

    await addNotes(other, "meanwhile");
    await eventually(async () => {
      await other.evaluate(() => fireTimers(7000) + fireTimers(2000));
      return server.notes();
    }).toEqual(["meanwhile"]);
    await session.send("Debugger.resume");
    await expectSettled(leader, server, ["meanwhile"]);
  });

  test("a leading tab whose timers the browser has slowed stays the only one to poll", async ({
    openTabs,
    faultProxy,
  }) => {
    const [other, leader] = await openTabs(2);
    await leader.evaluate(() => holdTimers(5000));
    await other.evaluate(() => holdTimers(2000, 12_000));
    const polls = () => faultProxy.requests.filter(({ path }) => path === POLL).length;
    const before = polls();

    await other.evaluate(async () => {
      const channel = new BroadcastChannel("alexandria-sync");
      const asked = new Promise((resolve) =>
        channel.addEventListener("message", ({ data }) => data.started && resolve(0)),
      );
      fireTimers(7000, 12_000);
      await asked;
    });
    // The leader's answer starts the longer wait anew.
    await eventually(() => other.evaluate(() => countTimers(7000))).toBe(1);
    expect(await other.evaluate(() => fireTimers(2000))).toBe(0);
    await expectView(other, { connection: "online" });
    expect(polls()).toBe(before);
  });
});
