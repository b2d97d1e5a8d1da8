import { systemClock } from "../../../shared/bus/clock.ts";
import { secureRandom } from "../../../shared/bus/random.ts";
import { SIZES } from "../../../shared/bus/sizes.ts";
import { linkBrowser } from "../hosting/browser-link.ts";
import { openIndexedDb } from "../storage/indexed-db.ts";
import { buildClient, type Controls, controlsOf } from "./build-client.ts";
import type { Client, ClientOptions } from "./types.ts";

/**
 * Makes the page's client. It uses the service worker's engine where there is one, and its own otherwise.
 *
 * @example
 * const client = createClient({ messages });
 * await client.setUser(user.id);
 * await client.send(AddNote({ text: "Call the plumber" }));
 */
export function createClient(options: ClientOptions): Client {
  const store = openIndexedDb();
  const client = buildClient(options, {
    store,
    clock: systemClock,
    random: secureRandom,
    sizes: SIZES,
    connect: (onNews) => linkBrowser(store, options.fetch ?? fetch, onNews),
  });
  const { beat, leave } = controlsOf.get(client) as Controls;

  const listening = new AbortController();
  const on = (target: EventTarget | undefined, types: string[], listener: () => void): void => {
    for (const type of types) target?.addEventListener(type, listener, { signal: listening.signal });
  };
  on(window, ["online", "offline"], () => beat("anew"));
  on(document, ["visibilitychange", "resume"], () => beat(document.hidden ? undefined : "now"));
  on(navigator.serviceWorker, ["controllerchange"], () => beat("now"));
  on(window, ["pagehide"], leave);
  // A frozen page could neither finish a write nor make way for an upgrade.
  on(document, ["freeze"], () => {
    leave();
    store.pause(new Promise((resolve) => document.addEventListener("resume", resolve, { once: true })));
  });

  // Firefox asks the user, so this waits until there is work that eviction would lose.
  const stopAsking = client.status.subscribe(() => {
    const { waiting, connection } = client.status.get();
    if (!waiting || connection !== "offline") return;
    stopAsking();
    navigator.storage?.persist?.().catch(() => {});
  });

  const { close } = client;
  client.close = () => {
    listening.abort();
    close();
    store.close();
  };
  return client;
}
