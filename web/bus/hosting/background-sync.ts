import type { DebugLog } from "../debug-log.ts";
import type { WorkerScope } from "./worker-scope.ts";

/**
 * Lets the browser start the worker to send the outbox and its files, after every tab has closed. `flush` resolves with
 * whether all has gone. Returns the function that asks for such a start.
 */
export function listenForBackgroundSync(
  scope: WorkerScope,
  tag: string,
  flush: () => Promise<boolean>,
  log: DebugLog,
): () => Promise<void> {
  let requested = false;

  async function sendAll(): Promise<void> {
    // A rejection asks the browser to try again later.
    if (!(await flush())) throw new Error("Changes are still waiting.");
  }

  scope.addEventListener("sync", (event) => {
    if (event.tag !== tag) return;
    requested = false;
    event.waitUntil(sendAll());
  });

  return async () => {
    if (requested) return;
    requested = true;
    // Registering is work for the browser's own process, so the tab's answer and the send go first.
    await new Promise((resume) => setTimeout(resume));
    try {
      await scope.registration.sync?.register(tag);
    } catch (error) {
      requested = false;
      log("The browser refused Background Sync. The outbox is sent while a tab is open.", error);
    }
  };
}
