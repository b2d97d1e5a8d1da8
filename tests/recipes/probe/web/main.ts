import { hydrateRoot } from "react-dom/client";
import { hydrate, unmount } from "svelte";
import { createReactApp, createVueApp, SvelteProbe } from "./apps.ts";

const target = document.getElementById("app");

/** Each hydrates the page, and gives a function that unmounts it. */
window.hydrateWith = {
  React() {
    const root = hydrateRoot(target, createReactApp());
    return () => root.unmount();
  },
  Vue() {
    const app = createVueApp();
    app.mount(target);
    return () => app.unmount();
  },
  Svelte() {
    const component = hydrate(SvelteProbe, { target });
    return () => unmount(component);
  },
};
