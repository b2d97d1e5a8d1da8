import {
  type BrowserContext,
  type BrowserContextOptions,
  expect,
  type Locator,
  type Page,
} from "@playwright/test";
import { type Device, PHONE } from "./device.ts";
import { test as base } from "./fixtures.ts";
import { sendAndStore } from "./stored-outbox.ts";

type Visit = (path?: string, options?: BrowserContextOptions) => Promise<Page>;

/** `visit` opens the app on a device of its own that cannot restart, and costs far less than one that can. */
export const test = base.extend<{ visit: Visit }>({
  visit: async ({ browser, server }, use) => {
    const contexts: BrowserContext[] = [];
    const errors: Error[] = [];
    await use(async (path = "/", options = {}) => {
      const context = await browser.newContext({ baseURL: server.url, viewport: PHONE, ...options });
      contexts.push(context.on("weberror", (error) => errors.push(error.error())));
      const page = await context.newPage();
      await page.goto(path);
      return page;
    });
    await Promise.all(contexts.map((context) => context.close()));
    expect(errors).toEqual([]);
  },
});

// What a member does in the app, by the names that they see.

export const syncStatus = (page: Page): Locator => page.getByRole("status", { name: "Sync status" });

export const button = (page: Page | Locator, name: string): Locator =>
  page.getByRole("button", { name, exact: true });

export const queueTitles = (page: Page): Locator =>
  page.getByRole("list", { name: "My queue" }).locator(".row-title");

export async function goTo(page: Page, link: string): Promise<void> {
  await page.getByRole("link", { name: link }).click();
}

export async function expectSaved(page: Page): Promise<void> {
  await expect(syncStatus(page)).toContainText("All changes saved");
}

/**
 * Resolves once no dialog is open and its history entry is gone.
 * The step back from that entry would abort a `reload` or `goto` that is under way.
 */
export async function expectDialogGone(page: Page): Promise<void> {
  await expect(page.getByRole("dialog")).toHaveCount(0);
  await expect.poll(() => page.evaluate(() => history.state), "the dialog's history entry").toBeNull();
}

/** Resolves once the start screen has its data. */
export async function expectStartScreen(page: Page): Promise<void> {
  await expect(page.getByText(/\d+ books? in your queue/)).toBeVisible();
  await expect(page.locator("[aria-busy=true]")).toHaveCount(0);
}

type DemoUser = "a member" | "the librarian";

export async function tryDemo(page: Page, as: DemoUser = "a member"): Promise<Page> {
  await button(page, `Try as ${as}`).click();
  await expectStartScreen(page);
  return page;
}

/** Signs in to the demo, and waits until the app would open offline. */
export async function enterDemo(device: Device, as?: DemoUser): Promise<Page> {
  const page = await tryDemo(await device.open(), as);
  await device.installed();
  return page;
}

export const PASSWORD = "correct horse battery";

export const emailOf = (name: string): string => `${name.toLowerCase()}@example.org`;

export async function fillNewAccount(page: Page, name: string): Promise<void> {
  await page.getByLabel("Name").fill(name);
  await page.getByLabel("Email").fill(emailOf(name));
  await page.getByLabel("Password").fill(PASSWORD);
  await button(page, "Create account").click();
}

/** From the welcome screen. A new member has an empty queue. */
export async function signUp(page: Page, name: string): Promise<void> {
  await goTo(page, "Create an account");
  await fillNewAccount(page, name);
  await expectStartScreen(page);
}

export async function signIn(page: Page, name: string, password = PASSWORD): Promise<void> {
  await page.getByLabel("Email").fill(emailOf(name));
  await page.getByLabel("Password").fill(password);
  await button(page, "Sign in").click();
}

/** From the warning about unsent work. Resolves once the app has made its own changes to the history. */
export async function confirmSignOut(page: Page): Promise<void> {
  await button(page, "Sign out anyway").click();
  await expect(page).toHaveURL("/");
  await expectDialogGone(page);
}

/** Resolves once the device has stored the command. */
export async function queueBook(page: Page, title: string): Promise<void> {
  await goTo(page, "Search");
  await page.getByRole("searchbox", { name: "Search the catalogue" }).fill(title);
  await sendAndStore(page, () => button(page, `Add ${title} to queue`).click());
  await expect(button(page, `Queued: ${title}`)).toBeVisible();
}

export async function fillAddress(page: Page, street: string, postcode: string): Promise<void> {
  await page.getByLabel("Street").fill(street);
  await page.getByLabel("Town or city").fill("York");
  await page.getByLabel("Postcode").fill(postcode);
  await page.getByLabel("Country").selectOption("GB");
}
