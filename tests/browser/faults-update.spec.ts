import { appendFileSync, cpSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../../scripts/run.js";
import { succeed } from "../support/child.ts";
import { expect, test } from "../support/fixtures.ts";
import {
  button,
  enterDemo,
  expectSaved,
  goTo,
  queueBook,
  queueTitles,
  syncStatus,
} from "../support/member-app.ts";
import { eventually, heldPolls, SEND } from "./notes-app/fixtures.ts";

const BUILD_NEXT = `
  import { build } from "vite";
  await build({
    configFile: "web/library/vite.config.ts",
    logLevel: "warn",
    build: { outDir: process.argv[1], rolldownOptions: { output: { intro: 'globalThis.release = "next";' } } },
  });`;

function copyServer(folder: string): void {
  for (const path of ["package.json", "bin", "dist/shared", "dist/sync-server"]) {
    cpSync(join(ROOT, path), join(folder, path), { recursive: true });
  }
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
}

/** A copy of the package with the app built anew, so that every script has another name. Gives its command. */
async function buildNextRelease(folder: string): Promise<string> {
  copyServer(folder);
  await succeed(process.execPath, ["--input-type=module", "--eval", BUILD_NEXT, join(folder, "dist/app")], {
    cwd: ROOT,
    env: { ...process.env, NODE_ENV: "production" },
  });
  return join(folder, "bin/alexandria.js");
}

const queueScripts = (root: string) =>
  readdirSync(join(root, "dist/app/assets")).filter((name) => /^queue-screen.*\.js$/.test(name));

test("a new version is offered and taken under an open poll; the outbox, a half-typed form and an old tab survive", async ({
  newDevice,
  server,
  faultProxy,
}) => {
  const next = join(server.folder, "next");
  const building = buildNextRelease(next);
  const device = newDevice({ baseURL: faultProxy.url });
  const page = await enterDemo(device);
  const oldTab = await device.open();

  const down = faultProxy.respond(SEND, { status: 502 });
  await queueBook(page, "Emma");
  await queueBook(page, "Jane Eyre");
  await page.goto("/account");
  await page.getByRole("button", { name: /^(Change|Add an) address$/ }).click();
  await page.getByLabel("Street").fill("12 Half-typed La");

  server.options.bin = await building;
  expect(queueScripts(next)).not.toEqual(queueScripts(ROOT));
  await server.restart();
  await page.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));
  await expect(page.getByText("A new version is ready")).toBeVisible();

  // This poll is never answered, so the update does not merely outwait it.
  await eventually(() => heldPolls(faultProxy).length).toBe(1);
  const [poll] = heldPolls(faultProxy);
  faultProxy.holdResponse((request) => request === poll);
  await Promise.all([page.waitForEvent("load"), button(page, "Update now").click()]);
  expect(await page.evaluate(() => globalThis.release)).toBe("next");
  await eventually(() => poll.open).toBe(false);
  expect(poll.response, "the hold had not run out").toBeUndefined();
  await expect(page.getByLabel("Street")).toHaveValue("12 Half-typed La");
  await expect(syncStatus(page)).toContainText("2 changes waiting");

  await goTo(oldTab, "Queue");
  await expect(queueTitles(oldTab)).toHaveText(["Emma", "Jane Eyre"]);
  await button(oldTab, "Move Jane Eyre up").click();
  await expect(syncStatus(page)).toContainText("3 changes waiting");
  expect(await oldTab.evaluate(() => globalThis.release)).toBeUndefined();

  down.clear();
  await goTo(page, "Queue");
  for (const tab of [page, oldTab]) {
    await expectSaved(tab);
    await expect(queueTitles(tab)).toHaveText(["Jane Eyre", "Emma"]);
  }
  expect(device.errors).toEqual([]);
});

test("after Later, each newer version is offered, and the newest is the one taken", async ({
  device,
  server,
}) => {
  const page = await enterDemo(device);
  const offer = page.getByText("A new version is ready");
  const next = join(server.folder, "next");
  copyServer(next);
  cpSync(join(ROOT, "dist/app"), join(next, "dist/app"), { recursive: true });
  server.options.bin = join(next, "bin/alexandria.js");
  const deploy = async (version: number) => {
    appendFileSync(join(next, "dist/app/sw.js"), `\n// Version ${version}`);
    await server.restart();
    await page.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));
    await expect(offer, `version ${version}`).toBeVisible();
  };

  await expect(offer).toBeHidden();
  for (const version of [2, 3]) {
    await deploy(version);
    await button(page, "Later").click();
    await expect(offer).toBeHidden();
  }
  await deploy(4);
  await Promise.all([page.waitForEvent("load"), button(page, "Update now").click()]);
  await expectSaved(page);
  expect(await page.evaluate(async () => (await navigator.serviceWorker.ready).waiting)).toBeNull();
  await expect(offer).toBeHidden();
  expect(device.errors).toEqual([]);
});
