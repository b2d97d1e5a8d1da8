import { systemClock } from "../../../shared/bus/clock.ts";
import { secureRandom } from "../../../shared/bus/random.ts";
import { SIZES } from "../../../shared/bus/sizes.ts";
import type { Link } from "../client/build-client.ts";
import { BUS_NAME } from "../storage/schema.ts";
import type { Store } from "../storage/store.ts";
import type { Fetch } from "../sync/transport.ts";
import type { News } from "./calls.ts";
import type { Broadcast } from "./message-format.ts";
import { type PageHost, startPageHost } from "./page-host.ts";
import { createWorkerLine } from "./worker-line.ts";

/** Reaches the engine in the service worker, and hosts one in the page for as long as that does not answer. */
export function linkBrowser(store: Store, fetch: Fetch, onNews: (news: News) => void): Link {
  const container = navigator.serviceWorker as ServiceWorkerContainer | undefined;
  const channel = new BroadcastChannel(BUS_NAME);
  const askWorker = createWorkerLine();
  let registration: ServiceWorkerRegistration | undefined;
  let local: PageHost | undefined;
  let closed = false;

  // After a shift-reload the page has no controller, but the worker is there all the same.
  const searched = container?.getRegistration().then(
    (found) => {
      registration ??= found;
    },
    () => {},
  );
  container?.ready.then((ready) => {
    registration = ready;
    if (local) onNews({ started: true });
  });

  function post(message: Broadcast): void {
    if (!closed) channel.postMessage(message);
  }

  channel.onmessage = ({ data }: MessageEvent<Broadcast>) => {
    local?.hear(data);
    if (!data.relayed) onNews(data);
  };

  function retire(): void {
    local?.stop();
    local = undefined;
  }

  return {
    host: () => (local ? "page" : "worker"),
    async call(call) {
      if (container && !container.controller && !registration && !local) await searched;
      const worker = container?.controller ?? registration?.active;
      if (worker && !local) {
        const handled = await askWorker(worker, call);
        if (handled) return handled;
      } else if (worker && call.interest) {
        // It may still hold a poll from before what this page has stored, such as a sign-in.
        askWorker(worker, { ...call, sync: "anew" }).then((handled) => {
          if (!handled || !local) return;
          local.call({ tab: call.tab, interest: null });
          retire();
          onNews({ started: true });
        });
      }
      if (closed) throw new Error("The client is closed.");
      const announce = (news: News): void => {
        post(news);
        onNews(news);
      };
      local ??= startPageHost(
        { store, fetch, clock: systemClock, random: secureRandom, sizes: SIZES, announce },
        post,
      );
      const handled = await local.call(call);
      // The worker took over meanwhile, and must hear of what was stored.
      if (!local) onNews({ started: true });
      return handled;
    },
    close() {
      closed = true;
      retire();
      channel.close();
    },
  };
}
