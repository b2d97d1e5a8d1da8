import type { Client } from "../client/types.ts";
import { inspect } from "./inspection.ts";
import { createPanel } from "./panel.ts";
import { MOST_ROWS } from "./row-list.ts";
import { cacheRows, cursorRows, fileRows, outboxRows, type Row, trafficRow } from "./rows.ts";

/**
 * Adds a panel that shows the outbox, the cache, the files, the cursors and each request, and can spoil the network.
 * Returns a function that removes it. Import it only in development.
 *
 * @example
 * if (import.meta.env.DEV) {
 *   import("alexandria-bus/inspector").then(({ mountInspector }) => mountInspector(client));
 * }
 */
export function mountInspector(client: Client): () => void {
  let log: Row[] = [];
  let requests = 0;
  let reading = Promise.resolve();
  let queued = false;

  /** A read takes the whole store, so it happens only while the panel is open, and one at a time. */
  function read(): void {
    if (queued || !panel.isOpen()) return;
    queued = true;
    reading = reading
      .then(async () => {
        queued = false;
        const stored = await inspection.read();
        panel.showRows({
          Outbox: outboxRows(stored),
          Cache: cacheRows(stored),
          Files: fileRows(stored),
          Cursors: cursorRows(stored),
        });
      })
      .catch(console.error);
  }

  const panel = createPanel({ open: read, faults: (faults) => inspection.setFaults(faults) });
  const inspection = inspect(client, ({ revision, files, traffic }) => {
    if (revision || files) read();
    if (!traffic) return;
    log = [trafficRow(traffic, ++requests), ...log].slice(0, MOST_ROWS);
    panel.showRows({ Log: log });
  });

  const showStatus = (): void => panel.showStatus(client.status.get());
  let user = client.status.get().user;
  const unsubscribe = client.status.subscribe(() => {
    showStatus();
    const last = user;
    user = client.status.get().user;
    if (!last || last === user) return;
    // The log holds the last user's data, which a sign-out must wipe.
    log = [];
    panel.showRows({ Log: log });
  });
  showStatus();
  document.body.append(panel.host);

  return () => {
    unsubscribe();
    inspection.close();
    panel.host.remove();
  };
}
