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
import { applyEdit, readTutorial, readTutorialSql } from "../support/tutorial.ts";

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
  await install(join(cwd, dependencies["alexandria-bus"].replace("file:", "")), cwd);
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
  await expect(finding(page, text)).toBeVisible();
}

async function addNote(page: Page, text: string) {
  await page.getByRole("textbox", { name: "Note" }).fill(text);
  await page.keyboard.press("Enter");
}

function finding(page: Page, text: string) {
  return page.getByRole("listitem").filter({ hasText: text });
}

async function expectFindings(page: Page, texts: string[]) {
  await expect(page.locator("li > span")).toHaveText(texts);
}

async function expectPhoto(page: Page, text: string) {
  await expect(page.getByAltText(`Photo: ${text}`)).not.toHaveJSProperty("naturalWidth", 0);
}

/** Everything in the device's IndexedDB, as text. */
async function storedText(page: Page) {
  return JSON.stringify((await page.context().storageState({ indexedDB: true })).origins);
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

test("the starter passes its own tests, and delivers work done with the server down", async () => {
  const app = await createStarter("built");
  expect(await succeed("npm", ["test"], { cwd: app.cwd })).toContain("4 passed");
  await app.run("vite", "build");
  const assets = join(app.cwd, "dist/assets");
  const bundled = readdirSync(assets).map((file) => readFileSync(join(assets, file), "utf8"));
  expect(bundled.filter((text) => text.includes("Bus inspector"))).toEqual([]);

  const server = await app.serve("server/main.ts");
  const proxy = await startProxy(app.url);
  cleanups.push(() => proxy.close());
  const phone = newDevice(proxy.url);
  const ben = await signIn(newDevice(app.url), "Ben");
  await report(await signIn(phone, "Ann"), "Loose handrail");
  await expect(phone.page.getByText("Reported as #3.")).toBeVisible();
  await expect(finding(ben, "Loose handrail")).toBeVisible();
  await phone.installed();

  await server.end("SIGKILL");
  // So that the code for files has to come from the worker's cache.
  await phone.page.reload();
  await finding(phone.page, "Loose handrail").getByRole("button", { name: "Claim" }).click();
  await phone.page.getByLabel("Photo").setInputFiles(join(ROOT, "docs/images/alexandria.png"));
  await report(phone.page, "Cracked step");
  await expect(phone.page.getByRole("status")).toHaveText("Ann · offline · 2 waiting");
  await expectStored(phone.page, 2);
  await phone.quit();
  const ann = await phone.open();
  const findings = ["#1Gate does not lockClaim", "#3Loose handrailClaimed by Ann"];
  await expect(ann.getByRole("listitem")).toHaveText(["#…Cracked stepClaim", ...findings]);
  await expectPhoto(ann, "Cracked step");
  await expectAccessible(ann);

  const upload = proxy.hang("/bus/v1/upload");
  await app.serve("server/main.ts");
  await expect(ann.getByRole("status")).toHaveText("Ann · online · photos waiting");
  await expect(ann.getByRole("listitem")).toHaveText(["#4Cracked stepClaim", ...findings]);
  await expect(ben.getByRole("listitem")).toHaveText(["#4Cracked stepClaimPhoto on its way", ...findings]);
  await expectAccessible(ben);
  upload.clear();
  await expect(ann.getByRole("status")).toHaveText("Ann · online · all saved");
  await expectPhoto(ben, "Cracked step");
});

test("each of the starter's teams holds only its own findings, whoever moves them", async () => {
  const [gate, cable] = ["Gate does not lock", "Cable across the path"];
  const app = await createStarter("teams");
  const runSql = (statement: string) => succeed("npm", ["run", "sql", statement], { cwd: app.cwd });
  await app.run("vite", "build");
  await app.serve("server/main.ts");
  const ann = await signIn(newDevice(app.url), "Ann");
  const ben = await signIn(newDevice(app.url), "Ben");
  await expectFindings(ben, [gate]);
  expect(await storedText(ben)).toContain(gate);
  expect(await storedText(ben)).not.toContain(cable);

  await test.step("someone changes team", async () => {
    await ben.getByRole("button", { name: "Move to South" }).click();
    await expectFindings(ben, [cable]);
    expect(await storedText(ben)).not.toContain(gate);
    await report(ben, "Cracked step");
    await expect(ben.getByRole("status")).toContainText("all saved");
  });

  await test.step("another program moves a finding", async () => {
    expect(await runSql(readTutorialSql())).toContain("Rows changed: 1");
    await expectFindings(ben, [cable, "Cracked step", gate]);
    await expect(ann.getByText("Nothing has been found yet.")).toBeVisible();
    expect(await storedText(ann)).not.toMatch(new RegExp(`${gate}|${cable}|Cracked step`));
  });

  await test.step("another program moves a person", async () => {
    await runSql("insert into members values ('Ann', 'South')");
    await expect(ann.getByRole("heading", { name: "Team South" })).toBeVisible();
    await expectFindings(ann, [cable, "Cracked step", gate]);
  });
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
  await expect(finding(page, "Loose handrail")).toBeVisible();
});

test("with the tutorial's command and query, the inspector shows and spoils the traffic", async () => {
  const app = await createStarter("edited");
  const { edits } = readTutorial();
  for (const [index, edit] of edits.entries()) {
    applyEdit(app.cwd, edit);
    const endsItsStep = edits[index + 1]?.step !== edit.step;
    if (endsItsStep) await succeed("npm", ["test"], { cwd: app.cwd });
  }
  await app.serve("server/dev.ts");
  const ann = await signIn(newDevice(app.url), "Ann");
  const ben = await signIn(newDevice(app.url), "Ben");
  await ann.getByRole("button", { name: "Fixed" }).click();
  await report(ann, "<b>Loose</b> handrail");
  const inspector = ben.getByRole("complementary", { name: "Bus inspector" });
  const rows = inspector.getByRole("group");
  const show = (section: string) => inspector.getByRole("button", { name: section }).click();
  await show("Inspector");

  await test.step("offline, a claim waits, and is later rejected", async () => {
    await expectFindings(ben, ["<b>Loose</b> handrail"]);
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
    await finding(ann, "handrail").getByText("Notes").click();
    await finding(ben, "handrail").getByText("Notes").click();
    await addNote(ann, "Needs two bolts");
    await expect(ben.getByRole("listitem")).toContainText("Needs two bolts");
    await show("Cache");
    await expect(rows.filter({ hasText: /^collectionFindings/ })).toBeVisible();
    const notes = rows.filter({ hasText: /^queryNotes/ });
    await notes.getByText(/as of .* timestamp \d+/).click();
    await expect(notes).toContainText('"Needs two bolts"');
    await expectAccessible(ben);
    await show("Cursors");
    await expect(rows).toHaveText([/^streamclient\d/, /^streamuser\d/]);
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
    await inspector.getByLabel("Slow network").uncheck();
  });

  await test.step("a finding that was reported offline shows its note", async () => {
    await inspector.getByLabel("Offline").check();
    await report(ben, "Wet floor");
    await finding(ben, "Wet floor").getByText("Notes").click();
    await addNote(ben, "By the lift");
    await expect(finding(ben, "Wet floor")).toContainText("By the lift");
    await inspector.getByLabel("Offline").uncheck();
    await finding(ann, "Wet floor").getByText("Notes").click();
    await expect(finding(ann, "Wet floor")).toContainText("By the lift");
    await expect(ben.getByRole("status")).toContainText("all saved");
    await expect(finding(ben, "Wet floor").locator("form")).toHaveText("By the lift");
  });

  await test.step("a refused report shows its claim under it, and one retry sends both", async () => {
    await ben.getByRole("alert").getByRole("button", { name: "Dismiss" }).click();
    await inspector.getByLabel("Offline").check();
    await report(ben, "Open trench");
    await finding(ben, "Open trench").getByRole("button", { name: "Claim" }).click();
    await report(ann, "Open trench");
    await expect(finding(ann, "Open trench")).toContainText(/#\d/);
    await inspector.getByLabel("Offline").uncheck();
    await expect(ben.getByRole("alert")).toHaveText([
      /already been reported.Your claim was not saved either/,
    ]);

    await finding(ann, "Open trench").getByRole("button", { name: "Fixed" }).click();
    await expect(finding(ben, "Open trench")).toBeHidden();
    await ben.getByRole("alert").getByRole("button", { name: "Retry" }).click();
    await expect(finding(ann, "Open trench")).toContainText("Claimed by Ben");
    await expect(ben.getByRole("alert")).toBeHidden();
  });
});
