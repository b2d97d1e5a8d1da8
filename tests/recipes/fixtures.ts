import { test as base, expect, type Page } from "@playwright/test";
import { Device } from "../support/device.ts";
import { type FaultProxy, startProxy } from "../support/fault-proxy.ts";
import { RecipeApp } from "./recipe-app.ts";

/** Each is closed when the test ends, last first. */
interface Fixtures {
  closers: (() => Promise<unknown>)[];
  createApp(...headings: string[]): Promise<RecipeApp>;
  proxyTo(url: string): Promise<FaultProxy>;
  newDevice(url: string): Device;
}

export const test = base.extend<Fixtures>({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
  closers: async ({}, use) => {
    const closers = [];
    await use(closers);
    for (const close of closers.reverse()) await close();
  },
  createApp: ({ closers }, use) =>
    use(async (...headings) => {
      const app = await RecipeApp.create(...headings);
      closers.push(() => app.close());
      return app;
    }),
  proxyTo: ({ closers }, use) =>
    use(async (url) => {
      const proxy = await startProxy(url);
      closers.push(() => proxy.close());
      return proxy;
    }),
  newDevice: async ({ closers }, use) => {
    const devices = [];
    await use((baseURL) => {
      const device = new Device({ baseURL });
      devices.push(device);
      closers.push(() => device.close());
      return device;
    });
    expect(devices.flatMap(({ errors }) => errors)).toEqual([]);
  },
});

/** Signs in as the scaffold's `authenticate` expects. */
export async function signIn(page: Page, user = "ann"): Promise<Page> {
  const expires = Date.now() / 1000 + 3600;
  await page.context().addCookies([{ name: "user", value: user, url: page.url(), expires }]);
  await page.evaluate((user) => client.setUser(user), user);
  return page;
}

/** Resolves once the command is stored. */
export async function sendTask(page: Page, title: string): Promise<void> {
  await page.evaluate(async (title) => {
    await client.send(AddTask({ id: crypto.randomUUID(), project: "home", title }));
  }, title);
}

export async function typeTask(page: Page, title: string): Promise<void> {
  await page.getByLabel("New task").fill(title);
  await page.getByLabel("New task").press("Enter");
}

export function expectStatus(page: Page, status: object): Promise<void> {
  return expect.poll(() => page.evaluate(() => client.status.get())).toMatchObject(status);
}

/** Gives a list that gets each warning and error of the page's console. */
export function watchConsole(page: Page): string[] {
  const complaints = [];
  page.on("console", (message) => {
    const isComplaint = ["warning", "error"].includes(message.type());
    if (isComplaint && !message.text().startsWith("Failed to load")) complaints.push(message.text());
  });
  return complaints;
}
