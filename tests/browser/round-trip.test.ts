import { expect, onTestFinished, test } from "vitest";
import { startProxy } from "../support/fault-proxy.ts";
import { startServer } from "../support/server-process.ts";
import type { Driver } from "./drivers/driver.ts";
import { driveChromium, driveFirefox } from "./drivers/puppeteer.ts";
import { driveWebKit } from "./drivers/webkit.ts";

/** Runs in the page. Presses a control, or types in it, by its name. Gives whether it was there. */
function operate([name, text]: [string, string?]): boolean {
  const control = [...document.querySelectorAll<HTMLInputElement>("a, button, input, select")].find((each) =>
    [each.ariaLabel, each.labels?.[0]?.textContent, each.textContent].some((label) => label?.trim() === name),
  );
  if (!control) return false;
  if (typeof text !== "string") control.click();
  else {
    // React notices only a value that is set behind its back.
    Object.getOwnPropertyDescriptor(Object.getPrototypeOf(control), "value").set.call(control, text);
    for (const type of ["input", "change"]) control.dispatchEvent(new Event(type, { bubbles: true }));
  }
  return true;
}

/** Runs in the page. Resolves once the engine in the service worker has handled a call. */
function workerAnswers(): Promise<boolean> {
  return new Promise((resolve) => {
    const { MessageChannel: Original } = window;
    window.MessageChannel = class extends Original {
      constructor() {
        super();
        this.port1.addEventListener("message", ({ data }) => data === true && resolve(true));
      }
    };
  });
}

function actAs(browser: Driver) {
  const texts = (selector: string) =>
    browser.evaluate(
      (selector) => [...document.querySelectorAll(selector)].map((each) => each.textContent),
      selector,
    );
  const text = (selector: string) => expect.poll(async () => (await texts(selector)).join());
  return {
    use: (name: string, text?: string) =>
      expect.poll(() => browser.evaluate(operate, [name, text]), { message: name }).toBe(true),
    sees: (words: string) => text("main").toContain(words),
    seesStatus: (words: string) => text('[aria-label="Sync status"]').toContain(words),
    seesQueue: (titles: string[]) =>
      expect.poll(() => texts('[aria-label="My queue"] .row-title')).toEqual(titles),
  };
}

const BROWSERS = { Chromium: driveChromium, Firefox: driveFirefox, WebKit: driveWebKit };

test.for(Object.keys(BROWSERS))("the offline round trip in %s", { timeout: 600_000 }, async (name) => {
  const server = await startServer();
  onTestFinished(() => server.close());
  const proxy = await startProxy(server.url);
  onTestFinished(() => proxy.close());
  const browser: Driver = await BROWSERS[name]();
  onTestFinished(async ({ task }) => {
    if (task.result?.state === "fail")
      console.error(await browser.evaluate(() => document.body.textContent).catch(String));
    await browser.close();
  });
  const member = actAs(browser);

  await browser.open(proxy.url);
  await member.use("Try as a member");
  await member.sees("in your queue");
  await expect
    .poll(() => browser.evaluate(() => navigator.serviceWorker.controller?.state))
    .toBe("activated");
  // A poll is held only once all that it names is stored.
  const isReady = ({ body }) => body.includes('"holdMs":25000') && body.includes('"Catalogue"');
  await expect.poll(() => proxy.requests.some(isReady)).toBe(true);
  await browser.evaluate(workerAnswers);
  await server.kill();

  await member.use("Search");
  for (const title of ["Emma", "Jane Eyre", "Dracula"]) {
    await member.use("Search the catalogue", title);
    await member.use(`Add ${title} to queue`);
  }
  await member.use("Queue");
  await member.use("Move Dracula up");
  await member.seesStatus("4 changes waiting");
  await member.use("Account");
  await member.use("Change address");
  await member.use("Street", "4 Quay Street");
  await member.use("Save address");
  await member.seesStatus("5 changes waiting");
  // The form closes once its command is stored, and commands are stored in order.
  await member.sees("Withdraw and edit");
  await browser.quit();

  const queue = ["Emma", "Dracula", "Jane Eyre"];
  await browser.open(`${proxy.url}/queue`);
  await member.seesQueue(queue);
  await member.seesStatus("5 changes waiting");
  await member.seesStatus("Offline");
  await member.use("Account");
  await member.sees("Awaiting confirmation4 Quay Street");

  const lost = proxy.dropResponse("/bus/v1/send");
  await server.start();
  await member.seesStatus("All changes saved");
  await member.sees("Confirmed4 Quay Street");
  const sends = proxy.requests.filter(({ path, response }) => path === "/bus/v1/send" && response);
  const outcomes = JSON.parse(sends.at(-1).response).outcomes.map(({ outcome }) => outcome.status);
  expect([lost.count, outcomes]).toEqual([1, Array(5).fill("accepted")]);

  const second = await driveChromium();
  onTestFinished(() => second.close());
  const elsewhere = actAs(second);
  await second.open(server.url);
  await elsewhere.use("Try as a member");
  await elsewhere.use("Queue");
  await elsewhere.seesQueue(queue);

  await member.use("Queue");
  await elsewhere.use("Remove Emma from queue");
  await member.seesQueue(["Dracula", "Jane Eyre"]);
});
