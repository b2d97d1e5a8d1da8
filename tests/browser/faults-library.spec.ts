import { expect, test } from "../support/fixtures.ts";
import {
  button,
  enterDemo,
  expectSaved,
  goTo,
  queueBook,
  queueTitles,
  syncStatus,
  tryDemo,
} from "../support/member-app.ts";
import { debug, overPlainHttp } from "./notes-app/fixtures.ts";

const NO_WORKER = "Keep this tab open when you go offline";

test("over plain HTTP the library says what is unavailable, and keeps and sends changes all the same", async ({
  newDevice,
  faultProxy,
}) => {
  const device = newDevice(overPlainHttp(faultProxy.url));
  const page = await tryDemo(await device.open());
  const present = await page.evaluate(() => [
    isSecureContext,
    "serviceWorker" in navigator,
    "locks" in navigator,
    "randomUUID" in crypto,
  ]);
  expect(present).toEqual([false, false, false, false]);
  await expect(page.getByText(NO_WORKER)).toBeVisible();
  await expect(page.getByText("not a secure (https) one")).toBeVisible();
  await goTo(page, "Account");
  await expect(page.getByText("This library cannot send notifications")).toBeVisible();

  const down = faultProxy.respond("/bus/", { status: 502 });
  await queueBook(page, "Jane Eyre");
  await expect(syncStatus(page)).toContainText("1 change waiting");
  await device.quit();

  const reopened = await device.open("/queue");
  await expect(queueTitles(reopened)).toHaveText(["Jane Eyre"]);
  await expect(syncStatus(reopened)).toContainText("1 change waiting");
  down.clear();
  await expectSaved(reopened);
  await expect(queueTitles(reopened)).toHaveText(["Jane Eyre"]);
  expect(device.errors).toEqual([]);
});

test("in a browser with no service worker the library says so, and works offline while its tab is open", async ({
  page,
  server,
}) => {
  await page.addInitScript(() => delete Navigator.prototype.serviceWorker);
  await page.goto(server.url);
  await tryDemo(page);
  await expect(page.getByText("This browser does not let the app be stored")).toBeVisible();
  await goTo(page, "Account");
  await expect(page.getByText("may not trust the library's certificate")).toBeVisible();
  await queueBook(page, "Emma");
  await expectSaved(page);

  await page.context().setOffline(true);
  await queueBook(page, "Jane Eyre");
  await expect(syncStatus(page)).toContainText(/1 change waiting.*Offline/);
  await page.context().setOffline(false);
  await expectSaved(page);
  await goTo(page, "Queue");
  await expect(queueTitles(page)).toHaveText(["Emma", "Jane Eyre"]);
});

test("behind a captive portal the library opens, stays signed in and keeps its changes; after an eviction it starts anew", async ({
  newDevice,
  faultProxy,
}) => {
  const device = newDevice({ baseURL: faultProxy.url });
  const page = await enterDemo(device);
  await queueBook(page, "Emma");
  await expectSaved(page);

  const portal = faultProxy.captivePortal();
  await page.reload();
  await queueBook(page, "Jane Eyre");
  await expect(syncStatus(page)).toContainText(/1 change waiting.*Offline/);
  portal.clear();
  await page.reload();
  await expectSaved(page);

  await page.goto("about:blank");
  await debug(page, "Storage.clearDataForOrigin", {
    origin: faultProxy.url,
    storageTypes: "indexeddb,service_workers,cache_storage,local_storage",
  });
  await page.goto("/queue");
  await expect(queueTitles(page)).toHaveText(["Emma", "Jane Eyre"]);
  await button(page, "Remove Emma from queue").click();
  await expect(queueTitles(page)).toHaveText(["Jane Eyre"]);
  await expectSaved(page);
  expect(device.errors).toEqual([]);
});
