import "../notes-app/timers.ts";
import { startWorker } from "../../../web/bus/worker/index.ts";

async function precache() {
  const paths = await (await fetch("/precache")).json();
  await (await caches.open("app")).addAll(paths);
}

self.addEventListener("install", (event) => event.waitUntil(precache()));
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));
self.addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.method === "GET")
    event.respondWith(caches.match(request).then((kept) => kept ?? fetch(request)));
});
startWorker();
