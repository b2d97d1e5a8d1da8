// Most pages never run an engine, so its code is a file of its own that is loaded only when one must.
// Offline, the file comes from the service worker's cache, like the app's other files.
import type { PageHost, PageHostOptions } from "./page-host.ts";

export class EngineLoadError extends Error {
  override readonly name = "EngineLoadError";

  constructor(cause: unknown) {
    super("Part of this app could not be loaded. Check the connection, and reload this page.", { cause });
  }
}

/** A `PageHost` at once. What it is told while the code loads is kept, and passed on in order. */
export function startLazyPageHost(options: PageHostOptions): PageHost {
  let host: PageHost | undefined;
  const backlog: ((host: PageHost) => void)[] = [];
  const loaded = import("./page-host.ts").then(
    ({ startPageHost }) => {
      host = startPageHost(options);
      for (const use of backlog.splice(0)) use(host);
    },
    (cause) => Promise.reject(new EngineLoadError(cause)),
  );

  /** Synchronous once the code is there, since a closing tab gets no later turn. */
  function withHost(use: (host: PageHost) => void): void {
    if (host) use(host);
    else backlog.push(use);
  }

  return {
    call: (call) =>
      new Promise((resolve, reject) => {
        withHost((started) => resolve(started.call(call)));
        loaded.catch(reject);
      }),
    hear: (message) => withHost((started) => started.hear(message)),
    stop: () => withHost((started) => started.stop()),
  };
}
