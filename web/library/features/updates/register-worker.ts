import { Workbox } from "workbox-window";
import { createStore } from "../../ui/store.ts";

const CHECK_EVERY_MS = 60 * 60_000;

/** Why the app cannot be kept on this device, if it cannot. */
export const workerMissing = createStore<"insecure" | "refused" | undefined>(undefined);

interface Update {
  /** The new version's worker, which tells one version from the next. */
  worker: ServiceWorker;
  /** Switches this tab to the newest version. */
  apply(): void;
}

export const update = createStore<Update | undefined>(undefined);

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
  workbox.addEventListener("waiting", ({ sw }) => sw && update.set({ worker: sw, apply }));
  // Workbox stops listening after the first update that it finds, and a tab may stay open through many.
  const offerOnceInstalled = (): void => {
    const worker = registration?.installing;
    worker?.addEventListener("statechange", () => {
      if (worker.state === "installed" && navigator.serviceWorker.controller) update.set({ worker, apply });
    });
  };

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
      registration?.addEventListener("updatefound", offerOnceInstalled);
      offerOnceInstalled();
    },
    () => workerMissing.set(navigator.serviceWorker.controller ? undefined : "refused"),
  );
}
