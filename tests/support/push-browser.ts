import type { Page } from "@playwright/test";
import type { PushMessage } from "../../shared/library/push-routes.ts";
import type { MockSubscription, PushServiceMock } from "./push-service-mock.ts";

export interface PushBrowser {
  /** The newest. It throws where the app has never subscribed. */
  readonly subscription: MockSubscription;
  /** Hands a message to the app's real worker, which must be running, and waits until that has handled it. */
  deliver(message: PushMessage): Promise<void>;
  /** Waits for the server's next post to this device, delivers it, and gives it. */
  deliverNext(): Promise<PushMessage>;
  /** The notifications that the worker is showing. Chromium may lose one if this is called during a delivery. */
  shown(): Promise<{ title: string; body: string }[]>;
}

/** Runs in the page. The real `subscribe` would contact Google. */
function replacePushManager(): void {
  const ask = (...words) => window.askMockPushService(...words);
  const wrap = (json) =>
    json && { endpoint: json.endpoint, toJSON: () => json, unsubscribe: () => ask("unsubscribe") };
  if (!window.PushManager) return;
  PushManager.prototype.getSubscription = async () => wrap(await ask("get"));
  PushManager.prototype.subscribe = async (options) =>
    wrap(await ask("subscribe", options.applicationServerKey));
}

/** Runs in the worker. */
function watchNextPush(): void {
  self.pushHandled = new Promise((resolve) => {
    PushEvent.prototype.waitUntil = function (work) {
      delete PushEvent.prototype.waitUntil;
      this.waitUntil(work);
      resolve(work);
    };
  });
}

/** Allows notifications, and has this page and the browser's later ones subscribe at the mock. The app must be open. */
export async function stubPush(page: Page, service: PushServiceMock): Promise<PushBrowser> {
  const context = page.context();
  const { origin } = new URL(page.url());
  let newest: MockSubscription | undefined;
  await context.exposeFunction("askMockPushService", (verb: string, serverKey: string) => {
    if (verb === "subscribe") newest = service.subscribe(serverKey);
    if (verb === "unsubscribe" && newest) newest.isGone = true;
    return newest && !newest.isGone ? newest.json : null;
  });
  await context.addInitScript(replacePushManager);
  await page.evaluate(replacePushManager);
  await context.grantPermissions(["notifications"], { origin });

  const browser: PushBrowser = {
    get subscription() {
      if (!newest) throw new Error("The app has not subscribed.");
      return newest;
    },
    async deliver(message) {
      const worker = context.serviceWorkers().findLast((running) => running.url().startsWith(origin));
      if (!worker) throw new Error("The app's worker is not running.");
      await worker.evaluate(watchNextPush);
      const session = await context.newCDPSession(context.pages()[0]);
      const found = new Promise<string>((resolve) => {
        session.on("ServiceWorker.workerRegistrationUpdated", ({ registrations }) => {
          const app = registrations.find(
            ({ isDeleted, scopeURL }) => !isDeleted && scopeURL === `${origin}/`,
          );
          if (app) resolve(app.registrationId);
        });
      });
      await session.send("ServiceWorker.enable");
      const data = JSON.stringify(message);
      await session.send("ServiceWorker.deliverPushMessage", { origin, registrationId: await found, data });
      await worker.evaluate(() => self.pushHandled);
      await session.detach();
    },
    async deliverNext() {
      const message = await browser.subscription.next();
      await browser.deliver(message);
      return message;
    },
    shown() {
      const tab = context.pages().findLast((open) => open.url().startsWith(origin));
      if (!tab) throw new Error("Open a tab of the app to see its notifications.");
      return tab.evaluate(async () => {
        const notifications = await (await navigator.serviceWorker.ready).getNotifications();
        return notifications.map(({ title, body }) => ({ title, body }));
      });
    },
  };
  return browser;
}
