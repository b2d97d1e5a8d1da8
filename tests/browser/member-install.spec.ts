import { gzipSync } from "node:zlib";
import { DESKTOP } from "../support/device.ts";
import { expect } from "../support/fixtures.ts";
import { button, enterDemo, expectSaved, goTo, test, tryDemo } from "../support/member-app.ts";

test("Chromium can install the app", async ({ device }) => {
  const page = await enterDemo(device);
  const session = await device.context.newCDPSession(page);
  expect((await session.send("Page.getAppManifest")).errors).toEqual([]);
  expect((await session.send("Page.getInstallabilityErrors")).installabilityErrors).toEqual([]);
});

test("a first visit takes under 150 kB of JavaScript to its first screen, and then works offline with no worker", async ({
  faultProxy,
  server,
  visit,
}) => {
  // The costliest case: with no worker, the page downloads the bus's engine for itself.
  faultProxy.hang("/sw.js");
  const page = await visit(faultProxy.url);
  const scriptBytes = async () => {
    await expect
      .poll(() => faultProxy.requests.some(({ path, open }) => open && path.startsWith("/assets/")))
      .toBe(false);
    const paths = new Set(
      faultProxy.requests.map(({ path }) => path).filter((path) => /^\/assets\/.*\.js$/.test(path)),
    );
    const scripts = await Promise.all(
      [...paths].map(async (path) => (await fetch(server.url + path)).text()),
    );
    return scripts.reduce((sum, script) => sum + gzipSync(script).length, 0);
  };

  // The page fetches the member's other screens too, in case the network goes. They wait here meanwhile.
  const otherScreens = [];
  await page.route(/-screen-.*\.js$/, (route) => otherScreens.push(route));
  await tryDemo(page);
  const firstScreen = await scriptBytes();
  expect(firstScreen).toBeGreaterThan(100_000);
  expect(firstScreen).toBeLessThan(150_000);

  await expect.poll(() => otherScreens.length).toBe(4);
  const addresses = otherScreens.map((route) => route.request().url());
  await Promise.all(otherScreens.map((route) => route.continue()));
  await page.evaluate((urls) => Promise.all(urls.map((url) => import(url))).then(() => {}), addresses);
  expect(await scriptBytes()).toBeLessThan(170_000);

  faultProxy.offline();
  await goTo(page, "Queue");
  await expect(page.getByRole("heading", { name: "Your queue", exact: true })).toBeVisible();
});

test("an iPhone is told to install first, and a renamed library installs under its whole name", async ({
  visit,
}) => {
  const userAgent =
    "Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) AppleWebKit/605.1.15 Safari/604.1";
  const page = await visit("/join#unknown", { userAgent, viewport: DESKTOP });
  await expect(page.getByText("Finish here, then install the app")).toBeVisible();
  await goTo(page, "Go to the library");
  await expect(page.getByText("Install the app first")).toBeVisible();
  await tryDemo(page, "the librarian");
  await expect(page.getByText("Install the app before you work offline")).toBeVisible();
  await page.waitForFunction(() => navigator.serviceWorker.controller);

  const name = 'The "Example" Church of England Primary School & Community Lending Library';
  await goTo(page, "Settings");
  await page.getByLabel("Library name").fill(name);
  await button(page, "Save settings").click();
  await expect(page).toHaveTitle(`Settings · ${name}`);
  await expectSaved(page);
  await expect(page.locator("meta[name=apple-mobile-web-app-title]")).toHaveAttribute("content", name);
  const manifest = await page.evaluate(async () => (await fetch("/manifest.webmanifest")).json());
  expect(manifest).toMatchObject({ name, short_name: name, id: "/" });

  const shown = page.getByRole("banner").getByText(name);
  expect(await shown.evaluate((text) => text.scrollHeight - text.clientHeight)).toBeLessThan(3);
  const [brand, home] = [
    await shown.boundingBox(),
    await page.getByRole("link", { name: "Home" }).boundingBox(),
  ];
  expect(brand.y).toBeGreaterThan(0);
  expect(brand.y + brand.height).toBeLessThan(home.y);
});
