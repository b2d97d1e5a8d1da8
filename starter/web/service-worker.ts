import { fetchProxySignIn, startWorker } from "alexandria-bus/worker";
import { addPlugins, type PrecacheEntry, precacheAndRoute } from "workbox-precaching";

declare const self: { __WB_MANIFEST: PrecacheEntry[]; skipWaiting(): void };

self.skipWaiting();
precacheAndRoute(self.__WB_MANIFEST);
// Behind a proxy whose own sign-in has run out, a reload shows that sign-in in place of the cached app.
addPlugins([
  { handlerWillRespond: async ({ request, response }) => (await fetchProxySignIn(request)) ?? response },
]);
startWorker();
