import "./timers.ts";
import { startWorker } from "../../../web/bus/worker/index.ts";

// A deaf worker is there, and never answers.
let deaf = false;
self.setDeaf = (value: boolean) => {
  deaf = value;
};
function muffle(event: MessageEvent) {
  if (deaf) event.stopImmediatePropagation();
  for (const port of event.ports) port.addEventListener("message", muffle);
}
self.addEventListener("message", muffle);
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));
startWorker();
