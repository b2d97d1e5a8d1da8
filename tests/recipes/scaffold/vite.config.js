import { svelte } from "@sveltejs/vite-plugin-svelte";
import vue from "@vitejs/plugin-vue";
import { VitePWA } from "vite-plugin-pwa";

const worker = { srcDir: "web", filename: "caching-worker.ts", injectManifest: { rollupFormat: "iife" } };

export default {
  plugins: [
    vue(),
    svelte({ configFile: false }),
    VitePWA({ strategies: "injectManifest", manifest: false, ...worker }),
  ],
};
