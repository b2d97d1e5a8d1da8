import { cpSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "@playwright/test";
import {
  addNotes,
  debug,
  eventually,
  expect,
  expectSettled,
  expectView,
  SEND,
  test,
  workerOf,
} from "./notes-app/fixtures.ts";
import { buildBrowserFiles, nextStorageVersion } from "./notes-app/notes-server.ts";

/** Has a large response cached, and then no longer on screen. */
async function cacheNoise(tab: Page, length: number): Promise<void> {
  await tab.evaluate((length) => {
    window.noise = client.query(messages.Noise(length));
    window.hide = noise.subscribe(() => {});
  }, length);
  await eventually(() => tab.evaluate(() => noise.get().data?.length)).toBe(length);
}

test("an old tab and an old worker let go of IndexedDB for an upgrade, and the new page carries on", async ({
  tab,
  device,
  server,
  faultProxy,
}) => {
  const down = faultProxy.respond(SEND, { status: 502 });
  await addNotes(tab, "before the upgrade");
  // The old worker stays, as it does until its user accepts the update.
  const next = join(server.folder, "next");
  await buildBrowserFiles(next, [nextStorageVersion]);
  cpSync(join(server.files, "worker.js"), join(next, "worker.js"));
  await server.kill();
  server.files = next;
  await server.start();

  const newTab = await device.open();
  await expectView(newTab, { notes: ["before the upgrade"], waiting: 1 });
  await addNotes(newTab, "after the upgrade");
  down.clear();
  await expectSettled(newTab, server, ["before the upgrade", "after the upgrade"]);
  await expectView(newTab, { host: "page" });

  await expect(addNotes(tab, "in the old tab")).rejects.toThrow(
    "The app has been updated. Reload this page.",
  );
  await expectView(tab, { storageError: expect.stringContaining("Reload this page.") });
  await addNotes(newTab, "beside the old tab");
  await expectSettled(newTab, server, ["before the upgrade", "after the upgrade", "beside the old tab"]);
});

test("a cut IndexedDB connection is opened again, and the write that it cut is made once", async ({
  tab,
  device,
  server,
}) => {
  await workerOf(device).evaluate(() => {
    self.cuts = 0;
    const { put } = IDBObjectStore.prototype;
    IDBObjectStore.prototype.put = function (value, key) {
      const request = put.call(this, value, key);
      if (key[0] !== "log" || cuts++) return request;
      this.transaction.abort();
      this.transaction.db.close();
      return request;
    };
  });
  await tab.evaluate(() => {
    const { transaction } = IDBDatabase.prototype;
    IDBDatabase.prototype.transaction = function (...parameters) {
      IDBDatabase.prototype.transaction = transaction;
      this.close();
      return transaction.apply(this, parameters);
    };
  });
  await addNotes(tab, "cut", "next");
  await expectSettled(tab, server, ["cut", "next"]);
  await expectView(tab, { host: "worker", storageError: undefined });
  expect(await workerOf(device).evaluate(() => cuts)).toBe(3);
});

test("with the quota full the cache goes before the outbox, and then send rejects and its prediction goes", async ({
  device,
  server,
  faultProxy,
}) => {
  // Chromium asks for the room that is left only now and then, so the quota is set before the first write.
  const tab = await device.open("/empty");
  await debug(tab, "Storage.overrideQuotaForOrigin", { origin: faultProxy.url, quotaSize: 2_000_000 });
  await tab.goto("/");
  await tab.evaluate(() => client.setUser("writer"));
  await expectView(tab, { host: "worker", notes: [] });
  await cacheNoise(tab, 1_200_000);
  await tab.evaluate(() => hide());
  const down = faultProxy.respond("/bus/", { status: 502 });

  const { stored, error } = await tab.evaluate(async () => {
    const stored: string[] = [];
    try {
      while (stored.length < 100) {
        const bytes = crypto.getRandomValues(new Uint8Array(60_000));
        await add(`${stored.length}`, btoa(String.fromCharCode(...bytes)));
        stored.push(`${stored.length}`);
      }
    } catch ({ name, message }) {
      return { stored, error: { name, message } };
    }
    return { stored };
  });
  expect(error).toEqual({ name: "QuotaExceededError", message: "This device's storage is full." });
  expect(stored.length * 80_000, "more than fitted beside the cache").toBeGreaterThan(1_200_000);
  await expectView(tab, { waiting: stored.length });

  down.clear();
  await tab.evaluate(() => client.sync());
  await expectSettled(tab, server, stored);
  await addNotes(tab, "room again");
  await expectSettled(tab, server, [...stored, "room again"]);
});

test("a cached response that is damaged, or in an older shape, is not shown and is asked for again", async ({
  tab,
  server,
  faultProxy,
}) => {
  await addNotes(tab, "kept");
  await expectSettled(tab, server, ["kept"]);
  const damage = [
    ["data", '[["ke'],
    ["data", '[[{"title":"kept"}]]'],
    ["data", { not: "text" }],
    ["entry", "not a record"],
  ];
  for (const [table, value] of damage) {
    await tab.goto("/empty");
    const down = faultProxy.respond("/bus/", { status: 502 });
    await tab.evaluate(
      async ([table, value]) => {
        const request = indexedDB.open("alexandria-sync");
        await new Promise((resolve) => request.addEventListener("success", resolve));
        const transaction = request.result.transaction("records", "readwrite");
        transaction.objectStore("records").put(value, [table, "MyNotes()"]);
        await new Promise((resolve) => transaction.addEventListener("complete", resolve));
      },
      [table, value],
    );
    await tab.goto("/");
    await expectView(tab, { user: "writer", notes: undefined, storageError: undefined });
    down.clear();
    await tab.evaluate(() => client.sync());
    await expectView(tab, { notes: ["kept"], fresh: true });
  }
});

test("a cached response whose file is gone from the disk is dropped and asked for again", async ({
  tab,
  device,
  server,
  faultProxy,
}) => {
  await cacheNoise(tab, 500_000);
  const down = faultProxy.respond(SEND, { status: 502 });
  await addNotes(tab, "waiting");
  await device.quit();
  const folder = join(device.profile, "Default/IndexedDB");
  const blobs = readdirSync(folder).filter((name) => name.endsWith(".blob"));
  expect(blobs).toHaveLength(1);
  rmSync(join(folder, blobs[0]), { recursive: true });

  const reopened = await device.open();
  await cacheNoise(reopened, 500_000);
  down.clear();
  await expectSettled(reopened, server, ["waiting"]);
});

test("persistent storage is asked for, and after an eviction the open tab says what was lost and starts anew", async ({
  tab,
  server,
  faultProxy,
}) => {
  await addNotes(tab, "delivered");
  await expectSettled(tab, server, ["delivered"]);
  const offline = faultProxy.offline();
  await tab.evaluate(async () => {
    const asked = new Promise((resolve) => {
      navigator.storage.persist = async () => resolve(true);
    });
    window.sent = await add("evicted");
    await asked;
  });

  await debug(tab, "Storage.clearDataForOrigin", {
    origin: faultProxy.url,
    storageTypes: "indexeddb,service_workers,cache_storage",
  });
  await tab.evaluate(() => client.sync());
  expect(await tab.evaluate(() => sent.outcome)).toMatchObject({ status: "failed", code: "evicted" });
  await expectView(tab, { user: "writer", waiting: 0 });
  await addNotes(tab, "afterwards");
  offline.clear();
  await tab.evaluate(() => client.sync());
  await expectSettled(tab, server, ["delivered", "afterwards"]);
  const sends = faultProxy.requests.filter(({ path, response }) => path === SEND && response);
  expect(new Set(sends.map(({ body }) => JSON.parse(body).client)).size).toBe(2);
});

for (const host of ["worker", "page"] as const) {
  test.describe(`with the engine in the ${host}`, () => {
    test.use({ host });

    test("a read and a write that begin as the browser closes IndexedDB are made again", async ({
      tab,
      server,
    }) => {
      const session = await tab.context().newCDPSession(tab);
      const { origin } = new URL(tab.url());
      // The dialog keeps the page from hearing of the closure until it has begun both.
      tab.once("dialog", async (dialog) => {
        await session.send("Storage.clearDataForOrigin", { origin, storageTypes: "indexeddb" });
        await dialog.dismiss();
      });
      await tab.evaluate(() => {
        alert();
        client.sync();
        add("meanwhile");
      });
      await eventually(() => server.notes()).toEqual(["meanwhile"]);
      await expectView(tab, { user: "writer", waiting: 0, notes: ["meanwhile"], fresh: true });
    });
  });
}

test("two copies of one profile send what they shared once, and each its own commands", async ({
  tab,
  device,
  newDevice,
  server,
  faultProxy,
}) => {
  const down = faultProxy.respond(SEND, { status: 502 });
  await addNotes(tab, "shared");
  await device.quit();
  const clone = newDevice();
  cpSync(device.profile, clone.profile, { recursive: true });

  const [one, other] = await Promise.all([device.open(), clone.open()]);
  await addNotes(one, "one 1", "one 2");
  await addNotes(other, "other 1", "other 2");
  down.clear();
  for (const each of [one, other]) {
    await each.evaluate(() => client.sync());
    await expectView(each, { waiting: 0, problems: 0 });
  }
  const notes = server.notes();
  expect(notes.filter((note) => !note.startsWith("other"))).toEqual(["shared", "one 1", "one 2"]);
  expect(notes.filter((note) => !note.startsWith("one"))).toEqual(["shared", "other 1", "other 2"]);
  for (const each of [one, other]) await expectSettled(each, server, notes);
  const sends = faultProxy.requests.filter(({ path }) => path === SEND);
  expect(new Set(sends.map(({ body }) => JSON.parse(body).client)).size).toBe(1);
});
