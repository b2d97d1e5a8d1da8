import { systemClock } from "../../../shared/bus/clock.ts";
import { secureRandom } from "../../../shared/bus/random.ts";
import { SIZES } from "../../../shared/bus/sizes.ts";
import type { BackEnd } from "../back-end.ts";
import type { DebugLog } from "../debug-log.ts";
import type { Store } from "../storage/store.ts";
import type { Acknowledgement, Announcement, Call, Link } from "./calls.ts";
import { startLazyPageHost } from "./lazy-page-host.ts";
import { type Broadcast, forNewerWorker } from "./message-format.ts";
import type { PageHost } from "./page-host.ts";
import { createWorkerLine } from "./worker-line.ts";

export interface BrowserLinkOptions {
  store: Store;
  backEnd: BackEnd;
  log: DebugLog;
  /** The app has commands that a worker of release 0.1.0 would get wrong. */
  needsNewerWorker: boolean;
  onAnnouncement(announcement: Announcement): void;
}

/** Reaches the engine in the service worker, and hosts one in the page for as long as that does not answer. */
export function linkBrowser({
  store,
  backEnd,
  log,
  needsNewerWorker,
  onAnnouncement,
}: BrowserLinkOptions): Link {
  // Over plain HTTP, and in some private windows, there are no service workers at all.
  const container = navigator.serviceWorker as ServiceWorkerContainer | undefined;
  const channel = new BroadcastChannel(backEnd.channel);
  const askWorker = createWorkerLine(needsNewerWorker ? forNewerWorker(backEnd.channel) : backEnd.channel);
  let registration: ServiceWorkerRegistration | undefined;
  let pageHost: PageHost | undefined;
  let closed = false;

  /** Has this tab's client say again what it has on screen, which goes to the worker if there is one. */
  const askForHeartbeat = (): void => onAnnouncement({ started: true });

  // After a shift-reload the page has no controller, but the worker is there all the same.
  const registrationKnown = container?.getRegistration().then(
    (found) => {
      registration ??= found;
    },
    (error) => log("The service worker could not be looked up.", error),
  );
  container?.ready.then((ready) => {
    registration = ready;
    if (pageHost) askForHeartbeat();
  });

  function broadcast(message: Broadcast): void {
    if (!closed) channel.postMessage(message);
  }

  channel.onmessage = ({ data }: MessageEvent<Broadcast>) => {
    pageHost?.hear(data);
    if (!data.relayed) onAnnouncement(data);
  };

  function hostInPage(): PageHost {
    log("No service worker has handled a call, so this page runs the engine.");
    return startLazyPageHost({
      store,
      fetch: backEnd.fetch,
      log,
      broadcast,
      clock: systemClock,
      random: secureRandom,
      sizes: SIZES,
      // A channel does not deliver to its own sender.
      announce(announcement) {
        broadcast(announcement);
        onAnnouncement(announcement);
      },
    });
  }

  function stopPageHost(): void {
    pageHost?.stop();
    pageHost = undefined;
  }

  async function callPageHost(call: Call): Promise<Acknowledgement> {
    if (closed) throw new Error("The client is closed.");
    pageHost ??= hostInPage();
    const acknowledgement = await pageHost.call(call);
    // The worker took over meanwhile, and must hear of what was stored.
    if (!pageHost) askForHeartbeat();
    return acknowledgement;
  }

  /** Each heartbeat of a page that hosts the engine also goes to the worker, which takes over if it answers. */
  async function offerToWorker(worker: ServiceWorker, call: Call & { kind: "interest" }): Promise<void> {
    // It may still hold a poll from before what this page has stored, such as a sign-in.
    const acknowledgement = await askWorker(worker, { ...call, urgency: "anew" });
    if (!acknowledgement || !pageHost) return;
    log("The service worker takes over the engine.");
    pageHost.call({ kind: "leave", tab: call.tab });
    stopPageHost();
    askForHeartbeat();
  }

  return {
    host: () => (pageHost ? "page" : "worker"),
    async call(call) {
      if (container && !container.controller && !registration && !pageHost) await registrationKnown;
      const worker = container?.controller ?? registration?.active;
      if (worker && !pageHost) return (await askWorker(worker, call)) ?? callPageHost(call);
      if (worker && call.kind === "interest") offerToWorker(worker, call);
      return callPageHost(call);
    },
    close() {
      closed = true;
      stopPageHost();
      channel.close();
    },
  };
}
