import { systemClock } from "../../../shared/bus/clock.ts";
import { secureRandom } from "../../../shared/bus/random.ts";
import { SIZES } from "../../../shared/bus/sizes.ts";
import type { BackEnd } from "../back-end.ts";
import type { DebugLog } from "../debug-log.ts";
import { openIndexedDb } from "../storage/indexed-db.ts";
import { isUsable } from "../storage/is-usable.ts";
import { listenForBackgroundSync } from "./background-sync.ts";
import type { Call } from "./calls.ts";
import { decodeCall } from "./decode-call.ts";
import { createEngine, type Engine } from "./engine.ts";
import { createKeepAlive } from "./keep-alive.ts";
import {
  type Broadcast,
  type CallMessage,
  encodeAnswer,
  forNewerWorker,
  type WorkerAnswer,
} from "./message-format.ts";
import { watchForRedirects } from "./proxy-sign-in.ts";
import type { WorkerScope } from "./worker-scope.ts";

function answer(port: MessagePort, workerAnswer: WorkerAnswer): void {
  port.postMessage(encodeAnswer(workerAnswer));
}

function mayLeaveWorkWaiting(call: Call, engine: Engine): boolean {
  if (call.kind === "handover") return ["send", "retry"].includes(call.handover.action.kind);
  // A tab is urgent when it opens or comes back, and may have stored batches by itself before that.
  if (call.kind !== "leave") return !!call.urgency;
  // A long upload may have used up the browser's few tries while the tab was open.
  return engine.hasUnsentFiles();
}

/** Hosts the engine in a service worker, and answers the tabs' calls. worker-line.ts is their end. */
export function startWorkerHost(scope: WorkerScope, backEnd: BackEnd, log: DebugLog): void {
  const { channel } = backEnd;
  const tabs = new BroadcastChannel(channel);
  const store = openIndexedDb(backEnd, log);
  const keepAlive = createKeepAlive(scope.registration);
  const requestBackgroundSync = listenForBackgroundSync(scope, channel, () => engine().flush(), log);
  let started: Engine | undefined;

  /** Started on first use. A worker that is still installing gets no calls, so it runs no second engine. */
  function engine(): Engine {
    started ??= createEngine({
      store,
      fetch: watchForRedirects(backEnd.fetch, log),
      log,
      clock: systemClock,
      random: secureRandom,
      sizes: SIZES,
      announce: (announcement) => tabs.postMessage(announcement satisfies Broadcast),
    });
    return started;
  }

  async function handle(message: CallMessage, port: MessagePort): Promise<void> {
    let call: Call | undefined;
    try {
      call = decodeCall(message);
      // A handover needs no such check: its own write fails.
      if (call.kind !== "handover" && !(await isUsable(store, log)))
        return answer(port, { kind: "declined" });
      await engine().receive(call, (acknowledgement) => answer(port, { kind: "handled", acknowledgement }));
    } catch (error) {
      // The tab then makes the call on an engine of its own, and so meets the error at first hand.
      log("The worker could not handle a call.", error);
      answer(port, { kind: "declined" });
    }
    if (call && mayLeaveWorkWaiting(call, engine())) await requestBackgroundSync();
  }

  scope.addEventListener("message", (event) => {
    const port = event.ports?.[0];
    if (!port || (event.data?.type !== channel && event.data?.type !== forNewerWorker(channel))) return;
    port.onmessage = ({ data }: MessageEvent<CallMessage>) => {
      // A port's message does not keep the worker alive. Left unanswered, it comes again as one that does.
      if (!keepAlive.isHolding()) return;
      answer(port, { kind: "heard" });
      handle(data, port);
    };
    event.waitUntil(Promise.all([handle(event.data.call, port), keepAlive.hold()]));
  });
}
