// The browser's side of a subscription. Both the page and the worker use it.
import { PUSH_CACHE } from "./cache-name.ts";

/** Who has switched notifications on here, and the server's key at the time. */
export interface Choice {
  user: string;
  publicKey: string;
}

const CHOICE = "/push-choice";

export async function readChoice(): Promise<Choice | undefined> {
  return (await caches.match(CHOICE, { cacheName: PUSH_CACHE }))?.json();
}

export async function writeChoice(choice: Choice): Promise<void> {
  await (await caches.open(PUSH_CACHE)).put(CHOICE, new Response(JSON.stringify(choice)));
}

/** Never reuses a subscription, which may be dead, made for another key, or someone else's. */
export async function subscribeAfresh(
  { pushManager }: ServiceWorkerRegistration,
  publicKey: string,
): Promise<PushSubscription> {
  await (await pushManager.getSubscription())?.unsubscribe();
  return pushManager.subscribe({ userVisibleOnly: true, applicationServerKey: publicKey });
}

export async function closeNotifications(
  registration: ServiceWorkerRegistration,
  tag?: string,
): Promise<void> {
  for (const notification of await registration.getNotifications({ tag })) notification.close();
}

/** Needs no connection. The choice goes first, since without it the worker shows nothing that still arrives. */
export async function endSubscription(registration: ServiceWorkerRegistration | undefined): Promise<void> {
  await caches.delete(PUSH_CACHE);
  if (!registration) return;
  await closeNotifications(registration);
  // If the browser cannot do it now, the worker tries again at the next message.
  await (await registration.pushManager.getSubscription())?.unsubscribe().catch(() => {});
}
