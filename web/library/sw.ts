import { addRoute, createHandlerBoundToURL, type PrecacheEntry, precache } from "workbox-precaching";
import { NavigationRoute, registerRoute } from "workbox-routing";
import { fetchProxySignIn, startWorker } from "../bus/worker/index.ts";
import { listenForPush } from "./features/push/worker.ts";
import {
  findRetiredAsset,
  isAsset,
  pruneRetiredAssets,
  retireAssets,
} from "./features/updates/retired-assets.ts";

/** The DOM's and the worker's type libraries cannot be loaded together, so this names what is used. */
declare const self: {
  __WB_MANIFEST: PrecacheEntry[];
  clients: { claim(): Promise<void> };
  skipWaiting(): Promise<void>;
  addEventListener(
    type: "install" | "activate" | "message",
    listener: (event: { data?: { type?: string }; waitUntil(work: Promise<unknown>): void }) => void,
  ): void;
};

const SERVER_PATHS = [/^\/(api|bus|licenses)\//, /^\/(healthz|metrics)\b/];
/** Such as an icon that is opened by its address. */
const FILE_PATH = /^[^?]*\.(js|css|woff2|svg|png|wasm|webmanifest)$/;

// The app's manifest has the library's name, which can change between versions, so it is not kept.
const manifest = self.__WB_MANIFEST.filter(({ url }) => url !== "manifest.webmanifest");

startWorker();
listenForPush();

precache(manifest);
const openApp = createHandlerBoundToURL("/index.html");
// Before the precache's own route, which would answer for "/".
registerRoute(
  new NavigationRoute(async (route) => (await fetchProxySignIn(route.request)) ?? openApp(route), {
    denylist: [...SERVER_PATHS, FILE_PATH],
  }),
);
addRoute();
registerRoute(
  ({ url, sameOrigin }) => sameOrigin && isAsset(url),
  async ({ request }) => (await findRetiredAsset(request)) ?? fetch(request),
);

self.addEventListener("install", (event) => event.waitUntil(retireAssets(manifest)));
self.addEventListener("activate", (event) => {
  event.waitUntil(Promise.all([self.clients.claim(), pruneRetiredAssets()]));
});
self.addEventListener("message", (event) => {
  if (event.data?.type === "SKIP_WAITING") void self.skipWaiting();
});
