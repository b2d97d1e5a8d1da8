import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { ROOT } from "../../scripts/run.js";
import { answersOk, Child, succeed } from "../support/child.ts";
import { Device } from "../support/device.ts";
import { install, linkDependencies, pack } from "../support/installed-package.ts";
import { freePort, makeFolder, removeFolder } from "../support/scratch.ts";
import { test } from "./release-fixture.ts";

const cleanups: (() => unknown)[] = [];
test.afterEach(async () => {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
});

test("the release's starter compiles, passes its test and runs on the current package", async ({
  releaseFolder,
}) => {
  const cwd = makeFolder("starter");
  cleanups.push(() => removeFolder(cwd));
  cpSync(join(releaseFolder, "starter"), cwd, { recursive: true });
  await install(await pack(cwd), cwd);
  linkDependencies(cwd, ["dependencies", "devDependencies"]);
  symlinkSync(join(ROOT, "node_modules/.bin"), join(cwd, "node_modules/.bin"));

  // Its `test` script runs the compiler first.
  expect(await succeed("npm", ["test"], { cwd })).toContain("1 passed");
  await succeed(join(cwd, "node_modules/.bin/vite"), ["build"], { cwd });

  const port = await freePort();
  const baseURL = `http://localhost:${port}`;
  const env = { ...process.env, PORT: `${port}` };
  const server = new Child(process.execPath, ["--import", "tsx", "server/main.ts"], { cwd, env });
  cleanups.push(() => server.end("SIGKILL"));
  await server.until(() => answersOk(baseURL));
  const device = new Device({ baseURL });
  cleanups.push(() => device.close());

  const page = await device.open();
  await page.getByLabel("Your name").fill("Ann");
  await page.getByRole("button", { name: "Sign in" }).click();
  await page.getByRole("textbox", { name: "Finding" }).fill("Loose handrail");
  await page.getByRole("button", { name: "Report" }).click();
  await expect(page.getByRole("listitem")).toContainText(["Loose handrail"]);
  await expect(page.getByRole("status")).toHaveText("Ann · online · all saved");

  // The release's build settings must still cache all that the current package needs offline.
  await device.installed();
  await server.end("SIGKILL");
  await page.reload();
  await page.getByRole("button", { name: "Claim" }).click();
  await expect(page.getByRole("status")).toHaveText("Ann · offline · 1 waiting");
  expect(device.errors).toEqual([]);
});
