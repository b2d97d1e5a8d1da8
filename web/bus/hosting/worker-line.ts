import { systemClock } from "../../../shared/bus/clock.ts";
import { BUS_NAME } from "../storage/schema.ts";
import type { Call, Handled } from "./calls.ts";
import type { WorkerAnswer, WorkerMessage } from "./message-format.ts";

/** How long the worker has to answer, before the page does the work itself. */
const WATCHDOG_MS = 3000;
/** A stopped worker's port is silent, and only a message to the worker itself starts it again. */
const PORT_SILENT_MS = 50;

/** Resolves with `false` unless the worker has handled the call, in time. */
export type AskWorker = (worker: ServiceWorker, call: Call) => Promise<Handled | false>;

/** A handover takes the port of the last answer, since a message to the worker detours through the browser's process. */
export function createWorkerLine(): AskWorker {
  const unanswered = new Set<(handled: false) => void>();
  let free: MessagePort | undefined;

  return (worker, call) =>
    new Promise((resolve) => {
      let port = call.handover && free;
      let cancelWake: (() => void) | undefined;
      // All calls give up together, so that they reach the page's engine in their order.
      const cancelWatchdog = systemClock.after(WATCHDOG_MS, () => {
        for (const giveUp of unanswered) giveUp(false);
      });

      function finish(handled: Handled | false): void {
        cancelWake?.();
        cancelWatchdog();
        unanswered.delete(finish);
        if (handled) [free, port] = [port, free];
        port?.close();
        resolve(handled);
      }

      function listen({ data, target }: MessageEvent<WorkerAnswer>): void {
        // Firefox still delivers what a port had received when it was closed.
        if (target !== port) return;
        if (data === null) cancelWake?.();
        else finish(data);
      }

      function wake(): void {
        const { port1, port2 } = new MessageChannel();
        port?.close();
        port = port1;
        port.onmessage = listen;
        worker.postMessage({ type: BUS_NAME, call } satisfies WorkerMessage, [port2]);
      }

      unanswered.add(finish);
      if (!port) return wake();
      free = undefined;
      port.onmessage = listen;
      port.postMessage(call);
      cancelWake = systemClock.after(PORT_SILENT_MS, wake);
    });
}
