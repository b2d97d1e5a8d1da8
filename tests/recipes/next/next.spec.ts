import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { ROOT } from "../../../scripts/run.js";
import { expectStored } from "../../support/stored-outbox.ts";
import { test, typeTask, watchConsole } from "../fixtures.ts";
import { RecipeApp } from "../recipe-app.ts";

const NEXT = "node_modules/next/dist/bin/next";
/** What such an app has installed beside Next.js and React. It leaves out `pg`: the build must work without it. */
const FROM_THE_CHECKOUT =
  "@noble/hashes @standard-schema/spec @types/node @types/react better-sqlite3 bindings csstype file-uri-to-path hono idb kysely valibot";

/** Turbopack follows no link out of the project, so this one has copies. */
async function createNextApp(): Promise<RecipeApp> {
  const app = await RecipeApp.withoutLibraries("Next.js");
  cpSync(join(import.meta.dirname, "node_modules"), app.path("node_modules"), { recursive: true });
  for (const name of FROM_THE_CHECKOUT.split(" "))
    cpSync(join(ROOT, "node_modules", name), app.path(`node_modules/${name}`), { recursive: true });
  await app.installBus();
  rmSync(app.path("node_modules/alexandria-bus/node_modules"), { recursive: true });
  // tests/recipes/types.test.ts checks the types.
  app.write("next.config.js", "export default { typescript: { ignoreBuildErrors: true } };");
  app.write("web/client.ts", `${app.read("web/client.ts")}client.setUser("ann");`);
  return app;
}

test("Next.js builds, hydrates and syncs", async ({ closers, newDevice }) => {
  // Outside CI, Next.js installs whatever it finds missing.
  Object.assign(process.env, { NEXT_TELEMETRY_DISABLED: "1", CI: "true" });
  const app = await createNextApp();
  closers.push(() => app.close());
  await app.run(NEXT, "build");
  const server = await app.serve([NEXT, "start", "--hostname", "127.0.0.1"]);
  expect(await (await fetch(server.url)).text()).toContain("connecting");

  const [phone, laptop] = [newDevice(server.url), newDevice(server.url)];
  const complaints = [];
  for (const device of [phone, laptop]) {
    const page = await device.open();
    await page.context().addCookies([{ name: "user", value: "ann", url: server.url }]);
    await device.installed();
    complaints.push(watchConsole(page));
    await page.reload();
    await expect(page.getByRole("status")).toHaveText("online, 0 waiting.");
  }
  await typeTask(phone.page, "Paint");
  await expect(laptop.page.getByRole("listitem")).toHaveText(["Paint"]);

  await server.kill();
  await typeTask(phone.page, "Sweep");
  await expect(phone.page.getByRole("status")).toHaveText("offline, 1 waiting.");
  await expectStored(phone.page, 1);
  // With its tab gone, only the worker can send it.
  await phone.closeTabs();
  await server.again();
  await phone.dispatchSync("alexandria-sync");
  await expect(laptop.page.getByRole("listitem")).toHaveCount(2);
  expect([app.select(), complaints.flat()]).toEqual([["Paint", "Sweep"], []]);
});
