// Builds a test's app from a folder that has a page.ts, a worker.ts and a server.ts.
import { join } from "node:path";
import { build, type Plugin } from "vite";

const QUIET = { configFile: false, logLevel: "warn" } as const;
/** Vite leaves this alone in a library. */
const FOR_REACT = { "process.env.NODE_ENV": '"production"' };

export async function buildPageAndWorker(app: string, outDir: string, plugins: Plugin[] = []): Promise<void> {
  for (const name of ["page", "worker"]) {
    // As a module, the page has its engine in a file of its own, as an app's page does.
    const format = name === "page" ? "es" : "iife";
    const lib = { entry: join(app, `${name}.ts`), name, formats: [format], fileName: () => `${name}.js` };
    await build({
      ...QUIET,
      plugins,
      define: FOR_REACT,
      build: { lib, outDir, emptyOutDir: false, minify: false },
    });
  }
}

/** One file starts several times faster than its sources. `outDir` must be able to reach node_modules. */
export async function buildApp(app: string, outDir: string): Promise<void> {
  await build({
    ...QUIET,
    ssr: { noExternal: ["kysely", "hono", "valibot"] },
    build: { ssr: join(app, "server.ts"), outDir, target: "node20" },
  });
  await buildPageAndWorker(app, join(outDir, "public"));
}
