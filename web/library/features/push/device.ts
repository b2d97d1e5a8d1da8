// Keeps three things in step: the member's choice, the browser's subscription, and the server's copy of it.
import { LinkPushDevice } from "../../../../shared/library/push.ts";
import { PUSH_ROUTES, type PushKind, type Subscription } from "../../../../shared/library/push-routes.ts";
import type { Client } from "../../../bus/client/index.ts";
import { call } from "../accounts/call.ts";
import {
  type Choice,
  closeNotifications,
  endSubscription,
  readChoice,
  subscribeAfresh,
  writeChoice,
} from "./subscription.ts";

const BROWSER_DEADLINE_MS = 30_000;
/** A refusal counts as seen once the app has been in view with it for this long. */
const SEEN_AFTER_MS = 2000;
const NO_SERVICE = "This browser could not reach its push service. Check its settings, or try again later.";

let isWatching = false;

/** One at a time over all tabs, or each would replace the other's subscription. */
function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
  return navigator.locks.request("push", work);
}

/** A browser whose push service is blocked may never answer. */
function askBrowser(publicKey: string): Promise<PushSubscription> {
  return new Promise((resolve, reject) => {
    const fail = (cause?: unknown): void => reject(new Error(NO_SERVICE, { cause }));
    setTimeout(fail, BROWSER_DEADLINE_MS);
    navigator.serviceWorker.ready.then((worker) => subscribeAfresh(worker, publicKey)).then(resolve, fail);
  });
}

async function subscribe(client: Client, choice: Choice): Promise<void> {
  const subscription = (await askBrowser(choice.publicKey)).toJSON() as Subscription;
  const { id } = await call(PUSH_ROUTES.subscribe, { user: choice.user, subscription });
  // They may have signed out meanwhile.
  if (client.status.get().user !== choice.user) return end();
  await writeChoice(choice);
  await client.send(LinkPushDevice({ id }));
}

async function end(): Promise<void> {
  await endSubscription(await navigator.serviceWorker.getRegistration());
}

/** Subscribes again where the browser has lost the subscription, or the server has, as at a change of password. */
async function repair(client: Client): Promise<void> {
  const choice = await readChoice();
  if (!choice || choice.user !== client.status.get().user) return;
  if (Notification.permission !== "granted") return endEverywhere();
  const registration = await navigator.serviceWorker.getRegistration();
  const endpoint = (await registration?.pushManager.getSubscription())?.endpoint;
  const { publicKey, device } = await call(PUSH_ROUTES.check, { endpoint });
  if (!publicKey) await endEverywhere();
  else if (!device || publicKey !== choice.publicKey) await subscribe(client, { ...choice, publicKey });
  else if (!device.isLinked) await client.send(LinkPushDevice({ id: device.id }));
}

async function endEverywhere(): Promise<void> {
  await end();
  // Where this does not arrive, the push service tells the server that the subscription is gone.
  await call(PUSH_ROUTES.unsubscribe, {}).catch(() => {});
}

async function reportSeen(): Promise<void> {
  if (document.hidden || !(await readChoice())) return;
  await closeNotifications(await navigator.serviceWorker.ready, "refused" satisfies PushKind);
  await call(PUSH_ROUTES.seen, {});
}

/** What fails here for want of a connection is done again when that is back. */
function watch(client: Client): void {
  if (isWatching) return;
  isWatching = true;
  // Every screen shows how many changes were not accepted.
  const noteShown = (): void => {
    if (client.status.get().problems === 0 || document.hidden) return;
    setTimeout(() => reportSeen().catch(() => {}), SEEN_AFTER_MS);
  };
  let last = client.status.get();
  client.status.subscribe(() => {
    const status = client.status.get();
    const isBack = status.connection === "online" && last.connection !== "online";
    if (isBack) inTurn(() => repair(client)).catch(() => {});
    if (isBack || status.problems > last.problems) noteShown();
    last = status;
  });
  document.addEventListener("visibilitychange", noteShown);
  noteShown();
}

/** Call it at start-up, and whenever the user or the session has changed. It rejects where a repair needs a connection. */
export async function followUser(client: Client): Promise<void> {
  const choice = await readChoice();
  if (!choice) return;
  // Not in turn, since a sign-out must not wait for the network.
  if (choice.user !== client.status.get().user) return end();
  watch(client);
  await inTurn(() => repair(client));
}

/** The browser's permission must have been given. */
export function switchOn(client: Client, choice: Choice): Promise<void> {
  watch(client);
  return inTurn(async () => {
    try {
      await subscribe(client, choice);
    } catch (error) {
      await end();
      throw error;
    }
  });
}

export function switchOff(): Promise<void> {
  return inTurn(endEverywhere);
}
