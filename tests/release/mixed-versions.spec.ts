// An update reaches a device's tabs and its worker at different times, so each must work with the other's older self.
import type { Page } from "@playwright/test";
import {
  addNotes,
  eventually,
  expect,
  expectSettled,
  expectView,
  heldPolls,
  SEND,
  signIn,
  workerOf,
} from "../browser/notes-app/fixtures.ts";
import type { Device } from "../support/device.ts";
import { actOnChange, addTag, expectChanges, expectTags, listenForTags, test } from "./notes-fixtures.ts";

/** Leaves no tab open: the first one began with no worker, and so with an engine of its own. */
async function installWorker(device: Device): Promise<void> {
  await device.open();
  await device.installed();
  await device.closeTabs();
}

/**
 * A tab that cannot understand the worker gets by on its watchdog, its heartbeat and an engine of its own.
 * This one has neither timer, and lists the hosts that it has used.
 */
async function openDependentTab(device: Device): Promise<Page> {
  const tab = await device.open();
  await tab.evaluate(() => {
    holdTimers(3000, 5000);
    window.hosts = new Set([client.status.get().host]);
    client.status.subscribe(() => hosts.add(client.status.get().host));
  });
  return tab;
}

const hostsUsedBy = (tab: Page) => tab.evaluate(() => [...hosts]);

for (const [title, builds] of [
  ["the release's tab with the current worker", { page: "release", worker: "current" }],
  ["the current tab with the release's worker", { page: "current", worker: "release" }],
] as const) {
  test(`${title} makes every kind of call, and hears every kind of news`, async ({
    deploy,
    device,
    newDevice,
    server,
    faultProxy,
  }) => {
    deploy(builds);
    await installWorker(device);
    const tab = await signIn(await openDependentTab(device));

    await test.step("a send learns its outcome", async () => {
      expect(await tab.evaluate(async () => (await add("first")).outcome)).toEqual({ status: "accepted" });
      await addNotes(tab, "second");
      await expectSettled(tab, server, ["first", "second"]);
      expect(await tab.evaluate(() => shown)).toEqual([[], ["first"], ["first", "second"]]);
    });

    await test.step("a rejection is listed, retried and dismissed", async () => {
      const outcome = await tab.evaluate(async () => (await add("")).outcome);
      expect(outcome).toMatchObject({ status: "rejected", code: "empty" });
      await expectChanges(tab, [["rejected", ""]]);
      const held = faultProxy.holdResponse(SEND);
      await actOnChange(tab, "retry", "");
      await held.struck;
      await expectChanges(tab, [["waiting", ""]]);
      held.clear();
      await expectChanges(tab, [["rejected", ""]]);
      await actOnChange(tab, "dismiss", "");
      await expectChanges(tab, []);
    });

    await test.step("offline, one change is cancelled and another waits", async () => {
      const offline = faultProxy.offline();
      await addNotes(tab, "cancelled", "third");
      await expectView(tab, { connection: "offline", waiting: 2 });
      await actOnChange(tab, "cancel", "cancelled");
      await expectView(tab, { notes: ["first", "second", "third"] });
      offline.clear();
      await tab.evaluate(() => client.sync());
      await expectSettled(tab, server, ["first", "second", "third"]);
      await expectView(tab, { connection: "online" });
      await expectChanges(tab, []);
    });

    await test.step("a cancel that comes too late is listed", async () => {
      const held = faultProxy.holdResponse(SEND);
      await addNotes(tab, "fourth");
      await held.struck;
      await actOnChange(tab, "cancel", "fourth");
      held.clear();
      await expectChanges(tab, [["accepted", "fourth"]]);
      await actOnChange(tab, "dismiss", "fourth");
    });

    const notes = ["first", "second", "third", "fourth", "from elsewhere"];
    await test.step("another device's work arrives as a response, a row and an event", async () => {
      const heard = await listenForTags(tab);
      await expectTags(tab, []);
      const elsewhere = await newDevice().open();
      await elsewhere.evaluate(() => client.setUser("writer"));
      await addNotes(elsewhere, "from elsewhere");
      await addTag(elsewhere, "red");
      await expectSettled(tab, server, notes);
      await expectTags(tab, ["red"]);
      await eventually(heard).toEqual(["red"]);
    });

    await test.step("a stopped worker is started again", async () => {
      await device.stopWorkers();
      await addNotes(tab, "after the stop");
      await expectSettled(tab, server, [...notes, "after the stop"]);
    });

    await test.step("a sign-out wipes the cache", async () => {
      await tab.evaluate(() => client.setUser(null));
      await expectView(tab, { user: null, notes: undefined });
    });

    expect(await hostsUsedBy(tab)).toEqual(["worker"]);
  });
}

test("tabs of both versions share one outbox, while the current worker takes over in the middle of a request", async ({
  deploy,
  device,
  server,
  faultProxy,
}) => {
  deploy({ page: "release", worker: "release" });
  await installWorker(device);
  const oldTab = await signIn(await openDependentTab(device));
  const oldWorker = workerOf(device);
  // Chromium keeps a worker until its Background Sync is over, and that would wait for the held request.
  const session = await device.context.browser().newBrowserCDPSession();
  await session.send("Browser.setPermission", { permission: { name: "background-sync" }, setting: "denied" });

  deploy({ page: "current", worker: "current" });
  const newTab = await signIn(await openDependentTab(device));
  await newTab.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
  await eventually(() => newTab.evaluate(async () => !!(await navigator.serviceWorker.ready).waiting)).toBe(
    true,
  );

  const held = faultProxy.holdResponse(SEND, Infinity);
  await addNotes(oldTab, "old tab, old worker");
  const request = await held.struck;
  await addNotes(newTab, "new tab, old worker");
  const notes = ["old tab, old worker", "new tab, old worker"];
  for (const tab of [oldTab, newTab]) await expectView(tab, { waiting: 2, notes });

  await eventually(() => device.context.serviceWorkers()).toHaveLength(2);
  const newWorker = device.context.serviceWorkers().find((worker) => worker !== oldWorker);
  await newWorker.evaluate(() => skipWaiting());
  await eventually(() => request.open).toBe(false);
  await addNotes(oldTab, "old tab, new worker");
  await addNotes(newTab, "new tab, new worker");
  held.clear();

  for (const tab of [oldTab, newTab]) {
    await expectSettled(tab, server, [...notes, "old tab, new worker", "new tab, new worker"]);
    expect(await hostsUsedBy(tab)).toEqual(["worker"]);
  }
});

test.describe("with the engine in the page", () => {
  test.use({ host: "page" });

  test("tabs of both versions elect one to use the network, and either carries on alone", async ({
    deploy,
    device,
    server,
    faultProxy,
  }) => {
    const openTab = async (page: "release" | "current") => {
      deploy({ page, worker: page });
      const tab = await device.open();
      await tab.evaluate(() => client.setUser("writer"));
      await expectView(tab, { host: "page", connection: "online", fresh: true });
      return tab;
    };
    const notes: string[] = [];
    const expectShared = async (tabs: Page[]) => {
      for (const sender of tabs) {
        notes.push(`note ${notes.length}`);
        await addNotes(sender, notes.at(-1));
        for (const tab of tabs) await expectSettled(tab, server, notes);
      }
      await eventually(() => heldPolls(faultProxy).length).toBe(1);
    };

    const [oldTab, newTab] = [await openTab("release"), await openTab("current")];
    await expectShared([oldTab, newTab]);
    await oldTab.close();
    await expectShared([newTab]);

    const secondOldTab = await openTab("release");
    await expectShared([newTab, secondOldTab]);
    await newTab.close();
    await expectShared([secondOldTab]);
  });
});
