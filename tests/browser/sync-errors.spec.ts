import { expect, expectAccessible, test } from "../support/fixtures.ts";
import { button, enterDemo, expectSaved, queueBook, syncStatus } from "../support/member-app.ts";

const BOOK = "Middlemarch";

test("while sends are refused, the status and the changes screen say why", async ({
  newDevice,
  faultProxy,
}) => {
  const page = await enterDemo(newDevice({ baseURL: faultProxy.url }));
  const error = { code: "wrong-origin", reason: "The request came from a page of another origin." };
  const refused = faultProxy.respond("/bus/v1/send", { status: 403, body: JSON.stringify({ error }) });
  await queueBook(page, BOOK);
  await expect(syncStatus(page)).toHaveText(/1 change waiting\s*Not syncing/);
  await syncStatus(page).getByRole("link").click();
  await expect(page.getByText("The library is turning this device away")).toBeVisible();
  await expect(page.getByText(error.reason)).toBeVisible();
  await expectAccessible(page);

  refused.clear();
  await expect(syncStatus(page)).toHaveText("All changes saved");
  await expect(page.getByText(error.reason)).toBeHidden();
});

test("when a proxy's sign-in runs out, a reload reaches it, and the outbox is kept", async ({
  newDevice,
  faultProxy,
}) => {
  const device = newDevice({ baseURL: faultProxy.url });
  let page = await enterDemo(device);
  const offline = faultProxy.respond("/bus/v1/send", { status: 502 });
  await queueBook(page, BOOK);
  offline.clear();
  faultProxy.requireSignIn();
  await expect(syncStatus(page)).toHaveText(/1 change waiting\s*Sign-in needed/);
  await expectAccessible(page);
  await button(page, "Go to sign-in").click();
  await expect(page.getByRole("heading", { name: "Proxy" })).toBeVisible();

  // The browser stops the worker while its user looks for a password.
  await device.quit();
  page = await device.open("/proxy/sign-in");
  await page.getByRole("link", { name: "Sign in to the proxy" }).click();
  await expectSaved(page);
  await page.goto("/queue");
  await expect(page.getByRole("list", { name: "My queue" })).toContainText(BOOK);
});

test("a proxy's sign-in is reached from the app's own sign-in screen too", async ({
  newDevice,
  faultProxy,
}) => {
  const device = newDevice({ baseURL: faultProxy.url });
  const page = await device.open();
  await device.installed();
  faultProxy.requireSignIn();
  await expect(async () => {
    await page.reload();
    expect(page.url()).toContain("/proxy/sign-in");
  }).toPass();
});

test("the app opens from its cache where the network hangs or is gone, also after a redirect", async ({
  newDevice,
  faultProxy,
}) => {
  const page = await enterDemo(newDevice({ baseURL: faultProxy.url }));
  const pageLoads = () => faultProxy.requests.filter(({ path }) => path === "/queue").length;
  faultProxy.hang("");
  await page.goto("/queue");
  await expectSaved(page);
  expect(pageLoads()).toBe(0);

  for (const cutOff of [() => faultProxy.hang(""), () => faultProxy.offline()]) {
    faultProxy.heal();
    faultProxy.requireSignIn();
    await page.evaluate(() => dispatchEvent(new Event("online")));
    await expect(syncStatus(page)).toContainText("Sign-in needed");
    faultProxy.heal();
    cutOff();
    await page.reload();
    await expectSaved(page);

    // Only that first start has waited for the network.
    const before = pageLoads();
    await page.reload();
    await expectSaved(page);
    expect(pageLoads()).toBe(before);
  }
});
