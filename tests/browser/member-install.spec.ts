import { gzipSync } from "node:zlib";
import { expect } from "../support/fixtures.ts";
import { enterDemo, goTo, test, tryDemo } from "../support/member-app.ts";

test("Chromium can install the app, whose first screen is under 150 kB of JavaScript", async ({ device }) => {
  const page = await enterDemo(device);
  const session = await device.context.newCDPSession(page);
  expect((await session.send("Page.getAppManifest")).errors).toEqual([]);
  expect((await session.send("Page.getInstallabilityErrors")).installabilityErrors).toEqual([]);

  const loaded = await page.evaluate(() => performance.getEntriesByType("resource").map(({ name }) => name));
  const scripts = new Set(loaded.filter((url) => url.endsWith(".js")));
  const bytes = { firstScreen: 0, all: 0 };
  for (const url of scripts) {
    const { length } = gzipSync(await (await page.request.get(url)).body());
    bytes.all += length;
    // Once the first screen shows, the page fetches the member's others, in case the network goes.
    if (!/\/(queue|changes)-screen-/.test(url)) bytes.firstScreen += length;
  }
  expect(bytes.firstScreen).toBeGreaterThan(0);
  expect(bytes.firstScreen).toBeLessThan(150_000);
  expect(bytes.all).toBeLessThan(170_000);
});

test("on a first visit, the queue opens offline before the worker has installed", async ({
  faultProxy,
  visit,
}) => {
  faultProxy.hang("/sw.js");
  const page = await visit(faultProxy.url);
  const fetched = page.waitForResponse(/queue-screen.*\.js$/);
  await tryDemo(page);
  await fetched;
  await expect
    .poll(() => faultProxy.requests.some(({ path, open }) => open && path.startsWith("/assets/")))
    .toBe(false);
  faultProxy.offline();
  await goTo(page, "Queue");
  await expect(page.getByRole("heading", { name: "Your queue", exact: true })).toBeVisible();
});
