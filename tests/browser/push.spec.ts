import { PUSH_ROUTES } from "../../shared/library/push-routes.ts";
import { expect, expectAccessible } from "../support/fixtures.ts";
import {
  test as base,
  button,
  enterDemo,
  expectSaved,
  fillAddress,
  goTo,
  queueBook,
  tryDemo,
} from "../support/member-app.ts";
import { type PushServiceMock, startPushService, stubPush } from "../support/push-service-mock.ts";

const test = base.extend<{ service: PushServiceMock }>({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  service: async ({}, use) => {
    const service = await startPushService();
    await use(service);
    service.close();
  },
  // A demo takes the server's time zone. In this one it is about noon, since nothing is pushed at night.
  serverOptions: ({ service }, use) => {
    const ahead = new Date().getUTCHours() - 12;
    return use({ env: { PUSH_ORIGINS: service.url, TZ: `Etc/GMT${ahead < 0 ? "" : "+"}${ahead}` } });
  },
});

test("a device that is switched on shows a ready hold, replaces a lost subscription, and stops at an offline sign-out", async ({
  device,
  server,
  service,
  visit,
}) => {
  const page = await enterDemo(device);
  const push = await stubPush(page, service);
  await goTo(page, "Account");
  await button(page, "Turn on notifications").click();
  await expect(button(page, "Turn off notifications")).toBeVisible();
  await expectAccessible(page);

  const lost = push.subscription;
  lost.isGone = true;
  const subscribed = page.waitForResponse(`**${PUSH_ROUTES.subscribe.path}`);
  await page.reload();
  expect((await subscribed).status()).toBe(200);

  await queueBook(page, "Emma");
  await expectSaved(page);
  const desk = await visit("/pick-list");
  await button(desk, "Try as the librarian").click();
  await button(desk, "Fetched Emma").click();
  const message = await push.deliverNext();
  expect(await push.shown()).toEqual([{ title: "A book is ready to collect", body: message.body }]);
  expect(message.body).toContain("“Emma” is waiting at the desk");

  // A script's click may not focus a window, but the rest is as for a tap.
  await device.context.serviceWorkers()[0].evaluate(async () => {
    const [notification] = await self.registration.getNotifications();
    self.dispatchEvent(new NotificationEvent("notificationclick", { notification }));
  });
  await expect(page).toHaveURL("/");
  await expect.poll(push.shown).toEqual([]);

  await goTo(page, "Account");
  const seen = page.waitForResponse(`**${PUSH_ROUTES.seen.path}`);
  await button(page, "Change address").click();
  await fillAddress(page, "9 Nowhere Lane", "12345");
  await button(page, "Save address").click();
  expect((await seen).status()).toBe(200);

  await push.deliver(message);
  expect(await push.shown()).toHaveLength(1);
  await server.stop();
  await button(page, "Sign out").click();
  await expect.poll(() => push.subscription.isGone).toBe(true);
  expect(await push.shown()).toEqual([]);

  await server.start();
  await page.reload();
  await tryDemo(page, "the librarian");
  await goTo(page, "Account");
  await button(page, "Turn on notifications").click();
  await expect(button(page, "Turn off notifications")).toBeVisible();
  await push.deliver(message);
  await push.deliver({ ...message, user: "demo-librarian", kind: "overdue", title: "Their own" });
  expect(await push.shown()).toMatchObject([{ title: "Their own" }]);
  expect(device.errors).toEqual([]);
});
