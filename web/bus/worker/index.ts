import { systemClock } from "../../../shared/bus/clock.ts";
import { LIMITS } from "../../../shared/bus/protocol/limits.ts";
import { secureRandom } from "../../../shared/bus/random.ts";
import { SIZES } from "../../../shared/bus/sizes.ts";
import { NO_LOG } from "../debug-log.ts";
import type { Call } from "../hosting/calls.ts";
import { createEngine, type Engine } from "../hosting/engine.ts";
import type { Broadcast, WorkerAnswer, WorkerMessage } from "../hosting/message-format.ts";
import { openIndexedDb } from "../storage/indexed-db.ts";
import { BUS_NAME } from "../storage/schema.ts";
import { isUsable } from "../storage/store.ts";

// The DOM and the worker type libraries cannot be loaded together, so this is the part that is used.
interface WorkerScope {
  registration: ServiceWorkerRegistration & { sync?: { register(tag: string): Promise<void> } };
  addEventListener(
    type: "message" | "sync",
    listener: (event: {
      data?: WorkerMessage;
      ports?: MessagePort[];
      tag?: string;
      waitUntil(work: Promise<unknown>): void;
    }) => void,
  ): void;
}

export interface WorkerOptions {
  /** Makes the bus's requests, to add a header or to reach another origin. Give `createClient` the same. */
  fetch?(url: string, init: RequestInit): Promise<Response>;
}

/**
 * Hosts the engine in a service worker. Call it at the top level of the worker's script.
 *
 * @example
 * precacheAndRoute(self.__WB_MANIFEST);
 * startWorker();
 */
export function startWorker(options: WorkerOptions = {}): void {
  const scope = self as unknown as WorkerScope;
  const { registration } = scope;
  const channel = new BroadcastChannel(BUS_NAME);
  const announce = (message: Broadcast): void => channel.postMessage(message);
  const store = openIndexedDb();
  let started: Engine | undefined;
  let syncRegistered = false;
  let endHold: (() => void) | undefined;
  let cancelRelease: (() => void) | undefined;

  // A worker that is still installing gets no calls, so it starts no second engine.
  function engine(): Engine {
    started ??= createEngine({
      store,
      fetch: options.fetch ?? fetch,
      clock: systemClock,
      random: secureRandom,
      sizes: SIZES,
      announce,
    });
    return started;
  }

  function release(): void {
    endHold?.();
    endHold = undefined;
  }

  /** A browser stops a worker with no event under way, poll and all. Each call takes over from the last. */
  async function stayAlive(): Promise<void> {
    cancelRelease?.();
    release();
    // An event under way would also hold up the next version.
    if (registration.installing || registration.waiting) return;
    cancelRelease = systemClock.after(LIMITS.holdMs, release);
    await new Promise<void>((resolve) => {
      endHold = resolve;
    });
  }
  registration.addEventListener("updatefound", release);

  async function handle(call: Call, port: MessagePort): Promise<void> {
    const answer = (handled: WorkerAnswer): void => port.postMessage(handled);
    if (!call.handover && !(await isUsable(store, NO_LOG))) return answer(false);
    // The page does a failed call again itself, and so meets the error at first hand.
    await engine()
      .receive(call, answer)
      .catch(() => answer(false));
    // With `sync`, the outbox may hold what a page stored by itself.
    if (syncRegistered || !(call.sync ?? call.handover?.batches ?? call.handover?.retry)) return;
    syncRegistered = true;
    // Registering is work for the browser's process, and the answer and the request go first.
    await new Promise((resume) => setTimeout(resume));
    // Some browsers have the function, and refuse. It is only one more trigger.
    await registration.sync?.register(BUS_NAME).catch(() => {
      syncRegistered = false;
    });
  }

  scope.addEventListener("message", (event) => {
    const port = event.ports?.[0];
    if (event.data?.type !== BUS_NAME || !port) return;
    port.onmessage = ({ data }: MessageEvent<Call>) => {
      // A port's message does not keep the worker alive. Left unanswered, it comes again as one that does.
      if (!endHold) return;
      port.postMessage(null satisfies WorkerAnswer);
      handle(data, port);
    };
    event.waitUntil(Promise.all([handle(event.data.call, port), stayAlive()]));
  });

  scope.addEventListener("sync", (event) => {
    if (event.tag !== BUS_NAME) return;
    syncRegistered = false;
    // A rejection asks the browser to try again later.
    event.waitUntil(
      engine()
        .flush()
        .then((empty) => empty || Promise.reject(new Error("Changes are still waiting."))),
    );
  });
}
