import { systemClock } from "../../../shared/bus/clock.ts";
import type { Acknowledgement, Call } from "./calls.ts";
import { type AnswerMessage, decodeAnswer, encodeCall, type WorkerMessage } from "./message-format.ts";

/** How long the worker has to answer, before the page does the work itself. */
export const WATCHDOG_MS = 3000;
/** A stopped worker's port is silent, and only a message to the worker itself starts it again. */
const PORT_SILENT_MS = 50;

/**
 * Resolves with `undefined` where the worker declines the call, or does not answer in time.
 * A worker that did not answer may still handle the call later.
 */
export type AskWorker = (worker: ServiceWorker, call: Call) => Promise<Acknowledgement | undefined>;

/**
 * A tab's end of its line to the service worker. A message to the worker takes a detour through the browser's
 * own process, so a handover, which the user waits for, first tries the port on which the last answer came.
 */
export function createWorkerLine(type: WorkerMessage["type"]): AskWorker {
  const unanswered = new Set<() => void>();
  let idlePort: MessagePort | undefined;

  /** All calls give up together, so that they reach the page's engine in their order. */
  function giveUpAll(): void {
    for (const finish of unanswered) finish();
  }

  return (worker, call) =>
    new Promise((resolve) => {
      const message = encodeCall(call);
      const cancelWatchdog = systemClock.after(WATCHDOG_MS, giveUpAll);
      let cancelResend: (() => void) | undefined;
      let port: MessagePort | undefined;

      function finish(acknowledgement?: Acknowledgement): void {
        cancelResend?.();
        cancelWatchdog();
        unanswered.delete(finish);
        if (acknowledgement) {
          idlePort?.close();
          idlePort = port;
        } else port?.close();
        port = undefined;
        resolve(acknowledgement);
      }

      function onAnswer({ data, target }: MessageEvent<AnswerMessage>): void {
        // Firefox still delivers what a port had received when it was closed.
        if (target !== port) return;
        const answer = decodeAnswer(data);
        if (answer.kind === "heard") cancelResend?.();
        else finish(answer.kind === "handled" ? answer.acknowledgement : undefined);
      }

      function postToWorker(): void {
        const { port1, port2 } = new MessageChannel();
        port?.close();
        port = port1;
        port.onmessage = onAnswer;
        worker.postMessage({ type, call: message } satisfies WorkerMessage, [port2]);
      }

      unanswered.add(finish);
      if (call.kind !== "handover" || !idlePort) return postToWorker();
      port = idlePort;
      idlePort = undefined;
      port.onmessage = onAnswer;
      port.postMessage(message);
      cancelResend = systemClock.after(PORT_SILENT_MS, postToWorker);
    });
}
