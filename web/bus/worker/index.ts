import { type BackEndOptions, openBackEnd } from "../back-end.ts";
import { guardLog } from "../debug-log.ts";
import { startWorkerHost } from "../hosting/worker-host.ts";
import type { WorkerScope } from "../hosting/worker-scope.ts";

export { fetchProxySignIn } from "../hosting/proxy-sign-in.ts";

export interface WorkerOptions extends BackEndOptions {
  /** Is told what the engine does, and of each error that it recovers from. `console.debug` will do. */
  log?(message: string, detail?: unknown): void;
}

/**
 * Hosts the engine in a service worker. Call it at the top level of the worker's script, once for each back end.
 *
 * @example
 * precacheAndRoute(self.__WB_MANIFEST);
 * startWorker();
 */
export function startWorker(options: WorkerOptions = {}): void {
  startWorkerHost(self as unknown as WorkerScope, openBackEnd(options), guardLog(options.log));
}
