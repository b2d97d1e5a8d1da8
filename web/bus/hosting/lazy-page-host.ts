// Most pages never run an engine, so its code is a file of its own that is loaded only when one must.
// Offline, the file comes from the service worker's cache, like the app's other files.
import { createUpdater } from "../storage/updates.ts";
import { type Interest, watches } from "../sync/interest.ts";
import { type Acknowledgement, type Call, relayOf } from "./calls.ts";
import { encodeCall } from "./message-format.ts";
import type { PageHost, PageHostOptions } from "./page-host.ts";
import { storeHandover } from "./store-handover.ts";

/**
 * A `PageHost` that can be called before the engine has loaded. Until then it stores handovers by itself,
 * because a hung worker serves no files, and the user's commands must not wait in memory.
 */
export function startLazyPageHost(options: PageHostOptions): PageHost {
  const { store, random, sizes, log, announce, broadcast } = options;
  let host: PageHost | undefined;
  let loading = false;
  let stopped = false;
  let interest: Interest | undefined;

  const updater = createUpdater({
    store,
    random,
    sizes,
    log,
    isWatched: (key) => !!interest && watches(interest, key),
    announce: (revision, keys) => announce({ revision, keys }),
  });

  /** No call is kept for the engine: when it starts, it asks every tab for a heartbeat, and sends what is stored. */
  async function load(): Promise<void> {
    loading = true;
    try {
      const { startPageHost } = await import("./page-host.ts");
      if (!stopped) host = startPageHost(options);
    } catch (error) {
      log("The engine could not be loaded. The next call tries again.", error);
    }
    loading = false;
  }

  async function callWithoutEngine(call: Call): Promise<Acknowledgement> {
    if (!loading) load();
    if (call.kind === "interest") interest = call.interest;
    const written = call.kind === "handover" ? await storeHandover(updater, call, random) : undefined;
    if (written) announce({ revision: written.state.revision });

    // This tab's engine may have started during the write. If not, another tab's may lead.
    const relayed = relayOf(call);
    if (host) await host.call(relayed);
    else broadcast({ relayed: encodeCall(relayed) });
    return { device: written?.state.device };
  }

  return {
    call: (call) => (host ? host.call(call) : callWithoutEngine(call)),
    hear: (message) => host?.hear(message),
    stop() {
      stopped = true;
      host?.stop();
    },
  };
}
