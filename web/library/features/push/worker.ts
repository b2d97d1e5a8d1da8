import type { PushMessage } from "../../../../shared/library/push-routes.ts";
import { endSubscription, readChoice, subscribeAfresh } from "./subscription.ts";

interface Tab {
  url: string;
  focus(): Promise<unknown>;
  navigate(url: string): Promise<unknown>;
}

interface Events {
  push: { data: { json(): unknown } | null };
  notificationclick: { notification: Notification };
  pushsubscriptionchange: { newSubscription?: PushSubscription | null };
}

/** The DOM's and the worker's type libraries cannot be loaded together, so this names what is used. */
declare const self: {
  registration: ServiceWorkerRegistration;
  clients: {
    matchAll(options: { type: "window" }): Promise<Tab[]>;
    openWindow(url: string): Promise<unknown>;
  };
  addEventListener<Type extends keyof Events>(
    type: Type,
    listener: (event: Events[Type] & { waitUntil(work: Promise<unknown>): void }) => void,
  ): void;
};

/** Written out, since importing the routes would bring their schemas into the worker. */
const SUBSCRIBE_PATH = "/api/push/subscribe";

async function show({ data }: Events["push"]): Promise<void> {
  const choice = await readChoice();
  // After a sign-out with no connection, the server goes on posting until it has been told.
  if (!choice) return endSubscription(self.registration);
  const { user, kind, title, body, path } = (data?.json() ?? {}) as PushMessage;
  if (user !== choice.user) return;
  const options = { body, tag: kind, renotify: true, icon: "/icon-192.png", data: { path } };
  await self.registration.showNotification(title, options);
}

async function open({ notification }: Events["notificationclick"]): Promise<unknown> {
  notification.close();
  const path: string = notification.data?.path ?? "/";
  const tabs = await self.clients.matchAll({ type: "window" });
  const isThere = ({ url }: Tab): boolean => new URL(url).pathname === path;
  const tab = tabs.find(isThere) ?? tabs[0];
  if (!tab) return self.clients.openWindow(path);
  return Promise.all([tab.focus(), isThere(tab) || tab.navigate(path)]).catch(() =>
    self.clients.openWindow(path),
  );
}

/** If this fails, the app makes up for it when it is next opened. */
async function renew({ newSubscription }: Events["pushsubscriptionchange"]): Promise<void> {
  const choice = await readChoice();
  if (!choice) return;
  const subscription = newSubscription ?? (await subscribeAfresh(self.registration, choice.publicKey));
  await fetch(SUBSCRIBE_PATH, {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify({ user: choice.user, subscription }),
  });
}

export function listenForPush(): void {
  self.addEventListener("push", (event) => event.waitUntil(show(event)));
  self.addEventListener("notificationclick", (event) => event.waitUntil(open(event)));
  self.addEventListener("pushsubscriptionchange", (event) => event.waitUntil(renew(event)));
}
