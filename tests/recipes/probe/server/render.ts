// Renders the probe with each UI library, as a server would, into the built page.
import { readFileSync, writeFileSync } from "node:fs";
import { renderToString as renderReact } from "react-dom/server";
import { render as renderSvelte } from "svelte/server";
import { renderToString as renderVue } from "vue/server-renderer";
import { createReactApp, createVueApp, SvelteProbe } from "../web/apps.ts";

const rendered = {
  React: renderReact(createReactApp()),
  Vue: await renderVue(createVueApp()),
  Svelte: renderSvelte(SvelteProbe).body,
};
const page = readFileSync("dist/index.html", "utf8");
for (const [library, html] of Object.entries(rendered))
  writeFileSync(`dist/${library}.html`, page.replace('<div id="app">', `$&${html}`));
