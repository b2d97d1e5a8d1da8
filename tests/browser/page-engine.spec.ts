// The engine that a page falls back on is a file of its own.
import {
  addNotes,
  eventually,
  expect,
  expectSettled,
  expectView,
  test,
  workerOf,
} from "./notes-app/fixtures.ts";

const ENGINE_FILE = "/page-host";

test("a page whose worker answers does not load an engine", async ({ tab, server, faultProxy }) => {
  const asked = faultProxy.respond(ENGINE_FILE, { status: 404 });
  await tab.reload();
  await addNotes(tab, "by the worker");
  await expectSettled(tab, server, ["by the worker"]);
  expect(asked.count).toBe(0);
});

test("with no engine to fall back on, a send waits for a silent worker", async ({
  tab,
  device,
  server,
  faultProxy,
}) => {
  const gone = faultProxy.respond(ENGINE_FILE, { status: 404 });
  await tab.reload();
  await expectView(tab, { host: "worker", connection: "online" });
  await workerOf(device).evaluate(() => setDeaf(true));
  const sent = addNotes(tab, "patient");
  await gone.struck;
  await eventually(() => tab.evaluate(() => logged.join())).toContain("this page runs the engine");
  await workerOf(device).evaluate(() => setDeaf(false));
  await sent;
  await expectSettled(tab, server, ["patient"]);
});

test.describe("with no service worker", () => {
  test.use({ host: "page" });

  test("a send is refused by name where the engine cannot be loaded", async ({ tab, faultProxy }) => {
    faultProxy.respond(ENGINE_FILE, { status: 404 });
    await tab.reload();
    await expect(addNotes(tab, "refused")).rejects.toThrow("Part of this app could not be loaded.");
    await expectView(tab, { waiting: 0, notes: [] });
  });
});
