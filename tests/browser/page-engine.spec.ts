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
  // On a busy machine a healthy worker can be slow enough for the page to stand in for it.
  await tab.evaluate(() => holdTimers(3000));
  await addNotes(tab, "by the worker");
  await expectSettled(tab, server, ["by the worker"]);
  expect(asked.count).toBe(0);
});

test("a page stores commands while the worker is silent and its engine does not come", async ({
  tab,
  device,
  server,
  faultProxy,
}) => {
  const stalled = faultProxy.hang(ENGINE_FILE);
  await tab.reload();
  await expectView(tab, { host: "worker", connection: "online" });
  await workerOf(device).evaluate(() => setDeaf(true));
  await addNotes(tab, "first", "second");
  await stalled.struck;
  await expectView(tab, { host: "page", waiting: 2 });

  await workerOf(device).evaluate(() => setDeaf(false));
  await tab.evaluate(() => client.sync());
  await expectView(tab, { host: "worker" });
  await addNotes(tab, "third");
  await expectSettled(tab, server, ["first", "second", "third"]);
});

test.describe("with no service worker", () => {
  test.use({ host: "page" });

  test("commands are kept while the engine cannot be loaded, the status says so, and they are sent once it can", async ({
    tab,
    server,
    faultProxy,
  }) => {
    const gone = faultProxy.respond(ENGINE_FILE, { status: 404 });
    await tab.reload();
    await addNotes(tab, "kept");
    await eventually(() => tab.evaluate(() => logged.join())).toContain("The engine could not be loaded.");
    await expectView(tab, { waiting: 1, notes: ["kept"] });
    const afterHeartbeat = () => tab.evaluate(() => fireTimers(5000) && view().syncError?.code);
    await eventually(afterHeartbeat).toBe("no-engine");
    gone.clear();
    await tab.evaluate(() => client.sync());
    await expectSettled(tab, server, ["kept"]);
    await expectView(tab, { syncError: undefined });
  });
});
