// The starter's worker, less Workbox, which caches the app's files.
import { fetchProxySignIn, startWorker } from "../../../web/bus/worker/index.ts";

self.addEventListener("fetch", (event) =>
  event.respondWith(fetchProxySignIn(event.request).then((signIn) => signIn ?? fetch(event.request))),
);
startWorker();
