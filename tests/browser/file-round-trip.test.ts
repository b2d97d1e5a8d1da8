import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { ROOT } from "../../scripts/run.js";
import { buildApp } from "../support/build-app.ts";
import { startProxy } from "../support/fault-proxy.ts";
import { removeFolder } from "../support/scratch.ts";
import type { Driver } from "./drivers/driver.ts";
import { driveChromium, driveFirefox } from "./drivers/puppeteer.ts";
import { driveWebKit } from "./drivers/webkit.ts";
import { NotesServer } from "./notes-app/notes-server.ts";
import { CHUNK, countUploaded, uploadFrom } from "./photos-app/uploads.ts";

const SIZE = 5_000_000;
const BROWSERS = { Firefox: driveFirefox, WebKit: driveWebKit };

const built = join(ROOT, `dist/.photos-app-${process.pid}`);
beforeAll(() => buildApp(join(import.meta.dirname, "photos-app"), built));
afterAll(() => removeFolder(built));

/** WebKit's driver can return before the page's module has run. */
async function openApp(browser: Driver, url: string) {
  await browser.open(url);
  await expect.poll(() => browser.evaluate(() => "client" in window)).toBe(true);
}

const expectView = (browser: Driver, fields: object) =>
  expect.poll(() => browser.evaluate(() => view())).toMatchObject(fields);

const expectPhoto = (browser: Driver, { id, hash }, status: string) =>
  expect.poll(() => browser.evaluate((id) => viewFile(id), id)).toMatchObject({ status, hash });

test.for(Object.keys(BROWSERS))("a file's round trip in %s", { timeout: 600_000 }, async (name) => {
  const server = await NotesServer.create(built);
  onTestFinished(() => server.close());
  await server.start();
  const proxy = await startProxy(server.url);
  onTestFinished(() => proxy.close());
  const browser: Driver = await BROWSERS[name]();
  onTestFinished(() => browser.close());

  await openApp(browser, proxy.url);
  await browser.evaluate(() => client.setUser("writer"));
  await expect
    .poll(() => browser.evaluate(() => navigator.serviceWorker.controller?.state))
    .toBe("activated");
  await expectView(browser, { host: "worker", connection: "online" });
  await server.kill();
  const sent = await browser.evaluate((size) => addPhoto(size), SIZE);
  await browser.quit();

  await openApp(browser, proxy.url);
  await expectView(browser, { waiting: 1, filesWaiting: 1 });
  await expectPhoto(browser, sent, "uploading");
  const lost = proxy.dropResponse(uploadFrom(3 * CHUNK));
  await server.start();
  await browser.evaluate(() => client.sync());
  await expectView(browser, { host: "worker", waiting: 0, filesWaiting: 0, problems: 0 });
  expect([lost.count, countUploaded(proxy)]).toEqual([1, SIZE]);

  const second = await driveChromium();
  onTestFinished(() => second.close());
  await openApp(second, server.url);
  await second.evaluate(() => client.setUser("writer"));
  await expectPhoto(second, sent, "ready");
  const received = await second.evaluate((size) => addPhoto(size), SIZE);
  await expectView(second, { waiting: 0, filesWaiting: 0 });
  await expectPhoto(browser, received, "ready");

  await server.kill();
  await openApp(browser, proxy.url);
  for (const photo of [sent, received]) await expectPhoto(browser, photo, "ready");
});
