import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, type Page, test } from "@playwright/test";
import { ROOT } from "../../scripts/run.js";
import { answersOk, Child, succeed } from "../support/child.ts";
import { DESKTOP, Device } from "../support/device.ts";
import { startProxy } from "../support/fault-proxy.ts";
import { expectAccessible } from "../support/fixtures.ts";
import { install, linkDependencies, pack } from "../support/installed-package.ts";
import { freePort, makeFolder, removeFolder } from "../support/scratch.ts";
import { startServer } from "../support/server-process.ts";
import { expectStored } from "../support/stored-outbox.ts";
import { applyEdit, readTutorial } from "../support/tutorial.ts";

const cleanups: (() => unknown)[] = [];
let folder: string;
let bin: string;

test.beforeAll(async () => {
  folder = makeFolder("package");
  bin = join(await install(await pack(folder), join(folder, "installed")), "bin/alexandria.js");
});
test.afterEach(async () => {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
});
test.afterAll(() => removeFolder(folder));

async function createStarter(name: string) {
  const cwd = join(folder, name);
  await succeed(process.execPath, [bin, "create", name], { cwd: folder });
  const { dependencies } = JSON.parse(readFileSync(join(cwd, "package.json"), "utf8"));
  await install(join(cwd, dependencies["alexandria-sync"].replace("file:", "")), cwd);
  linkDependencies(cwd, ["dependencies", "devDependencies"]);
  symlinkSync(join(ROOT, "node_modules/.bin"), join(cwd, "node_modules/.bin"));
  const port = await freePort();
  const url = `http://localhost:${port}`;
  return {
    cwd,
    url,
    run: (command: string, ...args: string[]) =>
      succeed(join(cwd, "node_modules/.bin", command), args, { cwd }),
    async serve(file: string) {
      const env = { ...process.env, PORT: `${port}` };
      const server = new Child(process.execPath, ["--import", "tsx", file], { cwd, env });
      cleanups.push(() => server.end("SIGKILL"));
      await server.until(() => answersOk(url));
      return server;
    },
  };
}

function newDevice(baseURL: string) {
  const device = new Device({ baseURL, viewport: DESKTOP });
  cleanups.push(() => device.close());
  return device;
}

async function signIn(device: Device, name: string) {
  const page = await device.open();
  await page.getByLabel("Your name").fill(name);
  await page.getByRole("button", { name: "Sign in" }).click();
  await expect(page.getByRole("status")).toHaveText(`${name} · online · all saved`);
  return page;
}

async function report(page: Page, text: string) {
  await page.getByRole("textbox", { name: "Finding" }).fill(text);
  await page.getByRole("button", { name: "Report" }).click();
  await expect(page.getByRole("listitem").filter({ hasText: text })).toBeVisible();
}

test("installed from the tarball, the command serves the demo library", async () => {
  const server = await startServer({ bin });
  cleanups.push(() => server.close());
  const page = await newDevice(server.url).open();
  await page.getByRole("button", { name: "Try as a member" }).click();
  await expect(page.getByRole("status", { name: "Sync status" })).toContainText("All changes saved");
  await expect(page.getByRole("button", { name: /^Add .* to queue$/ }).first()).toBeVisible();
});

test("create refuses a folder that is in use, and leaves it as it was", async () => {
  const used = join(folder, "used");
  mkdirSync(used);
  writeFileSync(join(used, "package.json"), "mine");
  const { code, stderr } = await new Child(process.execPath, [bin, "create", used], { env: {} }).ended;
  expect([code, stderr]).toEqual([1, `alexandria: ${used} is not empty. Name a new or empty folder.\n`]);
  expect(readdirSync(used)).toEqual(["package.json"]);
  expect(readFileSync(join(used, "package.json"), "utf8")).toBe("mine");
});

test("the starter passes its own test, and delivers work done with the server down", async () => {
  const app = await createStarter("built");
  expect(await succeed("npm", ["test"], { cwd: app.cwd })).toContain("1 passed");
  await app.run("vite", "build");
  const assets = join(app.cwd, "dist/assets");
  const bundled = readdirSync(assets).map((file) => readFileSync(join(assets, file), "utf8"));
  expect(bundled.filter((text) => text.includes("Bus inspector"))).toEqual([]);

  const server = await app.serve("server/main.ts");
  const phone = newDevice(app.url);
  const ben = await signIn(newDevice(app.url), "Ben");
  await report(await signIn(phone, "Ann"), "Loose handrail");
  await expect(ben.getByText("Ann reported “Loose handrail”.")).toBeVisible();
  await phone.installed();

  await server.end("SIGKILL");
  await phone.page.getByRole("button", { name: "Claim" }).click();
  await report(phone.page, "Cracked step");
  await expect(phone.page.getByRole("status")).toHaveText("Ann · offline · 2 waiting");
  await expectStored(phone.page, 2);
  await phone.quit();
  const ann = await phone.open();
  const findings = ["Loose handrailClaimed by Ann", "Cracked stepClaim"];
  await expect(ann.getByRole("listitem")).toHaveText(findings);
  await expectAccessible(ann);

  await app.serve("server/main.ts");
  await expect(ann.getByRole("status")).toHaveText("Ann · online · all saved");
  await expect(ben.getByRole("listitem")).toHaveText(findings);
});

test("the starter says that a proxy's sign-in has run out, and a reload reaches it", async () => {
  const app = await createStarter("proxied");
  await app.run("vite", "build");
  await app.serve("server/main.ts");
  const proxy = await startProxy(app.url);
  cleanups.push(() => proxy.close());
  const phone = newDevice(proxy.url);
  const page = await signIn(phone, "Ann");
  await phone.installed();
  await page.reload();
  await expect(page.getByRole("status")).toHaveText("Ann · online · all saved");

  proxy.requireSignIn();
  await report(page, "Loose handrail");
  await expect(page.getByRole("alert")).toContainText("Reload the page to sign in.");
  await expectStored(page, 1);
  await page.reload();
  await page.getByRole("link", { name: "Sign in to the proxy" }).click();
  await expect(page.getByRole("status")).toHaveText("Ann · online · all saved");
  await expect(page.getByRole("listitem")).toContainText("Loose handrail");
});

test("with the tutorial's new command, the inspector shows and spoils the traffic", async () => {
  const app = await createStarter("edited");
  for (const edit of readTutorial().edits) applyEdit(app.cwd, edit);
  await app.run("tsc");
  await app.serve("server/dev.ts");
  const ann = await signIn(newDevice(app.url), "Ann");
  const ben = await signIn(newDevice(app.url), "Ben");
  await report(ann, "<b>Loose</b> handrail");
  const inspector = ben.getByRole("complementary", { name: "Bus inspector" });
  const rows = inspector.getByRole("group");
  const show = (section: string) => inspector.getByRole("button", { name: section }).click();
  await show("Inspector");

  await test.step("offline, a claim waits, and is later rejected", async () => {
    await expect(ben.getByRole("listitem")).toHaveCount(1);
    await inspector.getByLabel("Offline").check();
    await ben.getByRole("button", { name: "Claim" }).click();
    await expect(rows).toHaveText([/^waitingClaimFinding/]);
    await ann.getByRole("button", { name: "Claim" }).click();
    await expect(ann.getByRole("status")).toContainText("all saved");
    await inspector.getByLabel("Offline").uncheck();
    await expect(ben.getByRole("alert")).toContainText("Ann has already claimed");
    await expect(rows).toHaveText([/^rejectedClaimFinding.*claimed “<b>Loose<\/b> handrail”/]);
  });

  await test.step("the cache and the cursors", async () => {
    await show("Cache");
    await rows.getByText(/as of .* timestamp \d+/).click();
    await expect(rows).toContainText(['"owner": "Ann"']);
    await expectAccessible(ben);
    await show("Cursors");
    await expect(rows.getByText("topic:site")).toBeVisible();
  });

  await test.step("a response is lost after the server has run the new command", async () => {
    await show("Log");
    await inspector.getByLabel("Lose responses").check();
    await ben.getByRole("button", { name: "Fixed" }).click();
    await expect(rows.filter({ hasText: /CloseFinding.*response lost/ }).first()).toBeVisible();
    await expect(ann.getByText("Nothing has been found yet.")).toBeVisible();
    await expect(inspector.getByText("unreachable: ")).toBeVisible();
    await inspector.getByLabel("Lose responses").uncheck();
    await expect(ben.getByRole("status")).toContainText("all saved");
  });

  await test.step("a slow network delays a send", async () => {
    await inspector.getByLabel("Slow network").check();
    await report(ben, "Cracked step");
    await expect(rows.filter({ hasText: /ReportFinding.* ([2-9]|\d\d)\d{3} ms · accepted/ })).toBeVisible();
  });
});
