import { Workbox } from "workbox-window";
import { createStore } from "../../ui/store.ts";

const CHECK_EVERY_MS = 60 * 60_000;

/** Why the app cannot be kept on this device, if it cannot. */
export const workerMissing = createStore<"insecure" | "refused" | undefined>(undefined);

/** Switches this tab to a new version, once there is one. */
export const update = createStore<(() => void) | undefined>(undefined);

export function registerWorker(): void {
  if (!navigator.serviceWorker) {
    workerMissing.set(isSecureContext ? "refused" : "insecure");
    return;
  }
  const workbox = new Workbox("/sw.js");
  let registration: ServiceWorkerRegistration | undefined;

  // Only the tab whose user agreed reloads. The others keep working, and keep the offer.
  const apply = (): void => {
    const waiting = registration?.waiting;
    if (!waiting) location.reload();
    waiting?.addEventListener("statechange", () => waiting.state !== "activating" && location.reload());
    workbox.messageSkipWaiting();
  };
  workbox.addEventListener("waiting", () => update.set(apply));

  const check = (): void => {
    // Offline it fails, and the next check makes up for it.
    if (document.visibilityState === "visible") registration?.update().catch(() => {});
  };
  document.addEventListener("visibilitychange", check);
  addEventListener("online", check);
  setInterval(check, CHECK_EVERY_MS);

  workbox.register({ immediate: true }).then(
    (registered) => {
      registration = registered;
    },
    () => workerMissing.set(navigator.serviceWorker.controller ? undefined : "refused"),
  );
}
