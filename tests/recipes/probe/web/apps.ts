import { BusProvider } from "alexandria-bus/react";
import { clientKey } from "alexandria-bus/vue";
import { createElement, StrictMode } from "react";
import { createSSRApp } from "vue";
import { client } from "./client.ts";
import VueProbe from "./Probe.vue";
import { Probe } from "./probe.tsx";

export { default as SvelteProbe } from "./Probe.svelte";

export const createReactApp = () =>
  createElement(StrictMode, {}, createElement(BusProvider, { client }, createElement(Probe)));
export const createVueApp = () => createSSRApp(VueProbe).provide(clientKey, client);
