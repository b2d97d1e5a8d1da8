import { type PrecacheEntry, precacheAndRoute } from "workbox-precaching";
import "./service-worker.ts";

declare const self: { __WB_MANIFEST: PrecacheEntry[] };

precacheAndRoute(self.__WB_MANIFEST);
