import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, type Page } from "@playwright/test";
import { ROOT } from "../../scripts/run.js";
import { expectDeskReady, list, openDesk, rows, scan } from "../support/desk-app.ts";
import {
  button,
  enterDemo,
  expectSaved,
  fillAddress,
  goTo,
  queueBook,
  queueTitles,
  signIn,
  signUp,
  syncStatus,
  tryDemo,
} from "../support/member-app.ts";
import { expectStored } from "../support/stored-outbox.ts";
import { test, upgrade } from "./library-fixtures.ts";

const appFile = (root: string, name: string) => readFileSync(join(root, "dist/app", name), "utf8");

/** A script's name has the hash of its content, so it tells the builds apart. */
async function expectAppOf(root: string, page: Page): Promise<void> {
  const script = await page.locator("script[type=module]").first().getAttribute("src");
  expect(appFile(root, "index.html")).toContain(`src="${script}"`);
}

test("a member's installed app sends its waiting work to the current server, and carries on", async ({
  releaseFolder,
  server,
  device,
  visit,
}) => {
  const page = await device.open();
  await signUp(page, "Ada");
  await device.installed();
  await queueBook(page, "Emma");
  await expectSaved(page);
  await expect(page.getByText("works offline")).toBeVisible();
  await server.stop();
  await queueBook(page, "Dracula");
  await goTo(page, "Queue");
  await button(page, "Move Dracula up").click();
  await expect(syncStatus(page)).toContainText("2 changes waiting");
  await expectStored(page, 2);

  await upgrade(server);
  await page.reload();
  await expectSaved(page);
  const laptop = await visit("/queue");
  await signIn(laptop, "Ada");
  await expect(queueTitles(laptop)).toHaveText(["Dracula", "Emma"]);
  await queueBook(laptop, "Middlemarch");
  await expect(queueTitles(page)).toHaveText(["Dracula", "Emma", "Middlemarch"]);

  await goTo(page, "Account");
  await button(page, "Add an address").click();
  await fillAddress(page, "9 Nowhere Lane", "12345");
  await button(page, "Save address").click();
  await expect(page.getByRole("alert").filter({ hasText: "refused" })).toContainText("postcode");

  await expectAppOf(releaseFolder, page);
  await expectAppOf(ROOT, laptop);
  expect(device.errors).toEqual([]);
});

test("an installed desk sends its waiting loan to the current server, and carries on", async ({
  releaseFolder,
  server,
  device,
  visit,
}) => {
  const sheet = join(server.folder, "books.csv");
  writeFileSync(sheet, "Title,Author,Barcode\nFirst Reader,Anonymous,X101");
  await server.json("import", sheet);
  let desk = await openDesk(device.open("/desk"));
  await server.stop();
  // The release's desk starts listening to the scanner some time after it is shown.
  await desk.evaluate(() => new Promise((idle) => requestIdleCallback(() => idle(null))));
  await scan(desk, "M001", "X101");
  await expect(syncStatus(desk)).toContainText("1 change waiting");
  await expectStored(desk, 1);

  await upgrade(server);
  await desk.close();
  desk = await device.open("/desk");
  await expectDeskReady(desk);
  await expectSaved(desk);
  const phone = await tryDemo(await visit());
  const atHome = (title: string) => rows(phone, "Books at home").filter({ hasText: title });
  await expect(atHome("First Reader")).toBeVisible();

  // The desk's catalogue goes on from the cursor that the release gave it.
  writeFileSync(sheet, "Title,Author,Barcode\nSecond Reader,Anonymous,X102");
  await server.json("import", sheet);
  await desk.getByRole("searchbox").fill("Second Reader");
  await expect(list(desk, "Matches")).toContainText("Second Reader");
  await desk.getByRole("searchbox").clear();

  await button(desk, "Check in").click();
  await scan(desk, "X101");
  await expect(atHome("First Reader")).toBeHidden();
  await expect(atHome("Persuasion")).toBeVisible();

  await expectAppOf(releaseFolder, desk);
  expect(device.errors).toEqual([]);
});

test("the installed app offers the current one, which takes over its waiting work", async ({
  releaseFolder,
  server,
  faultProxy,
  newDevice,
}) => {
  test.skip(appFile(ROOT, "sw.js") === appFile(releaseFolder, "sw.js"), "The app is still the release's.");
  const device = newDevice({ baseURL: faultProxy.url });
  const page = await enterDemo(device);
  const down = faultProxy.respond("/bus/v1/send", { status: 502 });
  await queueBook(page, "Emma");
  await queueBook(page, "Jane Eyre");
  await expect(syncStatus(page)).toContainText("2 changes waiting");

  await upgrade(server);
  await page.goto("/queue");
  await Promise.all([page.waitForEvent("load"), button(page, "Update now").click()]);
  await expectAppOf(ROOT, page);
  await expect(syncStatus(page)).toContainText("2 changes waiting");
  await expect(queueTitles(page)).toHaveText(["Emma", "Jane Eyre"]);

  down.clear();
  await expectSaved(page);
  await expect(queueTitles(page)).toHaveText(["Emma", "Jane Eyre"]);
  expect(device.errors).toEqual([]);
});
